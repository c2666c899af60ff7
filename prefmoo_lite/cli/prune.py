"""``prefmoo prune``."""

from argparse import Namespace

import numpy as np

from prefmoo_lite.cli.table import read_table, write_rows
from prefmoo_lite.pruning import prune_asa, prune_stcd, shortlist

_OWNERS = {"eta": "asa", "scale": "stcd", "rebuild": "stcd"}


def run(arguments: Namespace) -> None:
    method, n_keep, eta = arguments.method, arguments.keep, arguments.eta
    for option, owner in _OWNERS.items():
        if getattr(arguments, option) and method != owner:
            raise ValueError(f"--{option} does not go with {method}: it needs --method {owner}")
    if n_keep is None and eta is None:
        needed = "--eta or --keep" if method == "asa" else "--keep"
        raise ValueError(f"{method} needs {needed}; for example, --keep 6 keeps six rows")

    table = read_table(arguments)
    F, maximize = table.F[table.front], table.maximize
    if method == "shortlist":
        kept = shortlist(F, n_keep, maximize=maximize)
    elif method == "asa":
        kept = prune_asa(
            F, eta[0] if eta and len(eta) == 1 else eta, maximize=maximize, n_keep=n_keep
        )
    else:
        spans = np.ptp(F, axis=0)
        if not arguments.scale and spans.max() > 100 * spans.min(where=spans > 0, initial=np.inf):
            table.notes.append(
                "one objective's range is over 100 times another's, so it decides almost alone; "
                "add --scale to give them equal weight"
            )
        kept = prune_stcd(
            F, n_keep, maximize=maximize, scale=arguments.scale, rebuild=arguments.rebuild
        )
    table.notes.append(f"kept {len(kept)} of {len(F)} rows")
    write_rows(table, table.front[kept], arguments)
