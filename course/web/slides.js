// Shows one slide at a time, scaled to the window, and its notes on request. The address holds its number.
(() => {
  "use strict";
  const stage = document.querySelector("main");
  const slides = stage.getElementsByClassName("slide");
  const STEPS = {
    ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, End: Infinity,
    ArrowLeft: -1, ArrowUp: -1, PageUp: -1, Home: -Infinity,
  };
  const notes = document.getElementById("notes");
  let [current, speaker] = [0, null];

  function showNotes() {
    notes.innerHTML = slides[current].querySelector(".notes").innerHTML;
    notes.scrollTop = 0;
    if (!speaker || speaker.closed) return;
    const title = (k) => slides[k]?.querySelector("h2").innerHTML ?? "the end";
    speaker.document.body.innerHTML =
      `<h2>${current + 1}. ${title(current)}</h2>${notes.innerHTML}<p><em>Next: ${title(current + 1)}</em></p>`;
  }

  function toggleNotes() {
    const showing = document.body.classList.toggle("with-notes");
    document.getElementById("toggle-notes").setAttribute("aria-pressed", showing);
    scale();
  }

  // A second window can stay on the lecturer's own screen. Its keys move the slides too.
  function openSpeakersWindow() {
    speaker = open("", "notes", "width=700,height=600");
    if (!speaker) return;
    speaker.document.head.innerHTML =
      "<title>Speaker's notes</title>" +
      "<style>body { font: 20px/1.45 sans-serif; margin: 1em } mjx-assistive-mml { display: none }</style>";
    speaker.onkeydown = onSlideKey;
    showNotes();
  }

  const ACTIONS = {
    a: () => slides[current].querySelector("details")?.toggleAttribute("open"),
    f: () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen()),
    n: toggleNotes,
    w: openSpeakersWindow,
  };

  function show(wanted) {
    current = Math.max(0, Math.min(slides.length - 1, wanted));
    [...slides].forEach((slide, k) => slide.classList.toggle("current", k === current));
    stage.querySelector("nav output").textContent = `${current + 1} / ${slides.length}`;
    history.replaceState(null, "", `#${current + 1}`);
    if (document.activeElement.closest(".slide:not(.current)")) document.activeElement.blur();
    const frame = slides[current].querySelector("iframe:not([srcdoc])");
    if (frame) frame.srcdoc = frame.dataset.page;
    showNotes();
  }
  const followAddress = () => show((parseInt(location.hash.slice(1)) || 1) - 1);

  // An explorer's frame passes its keys on to this. A presenter's Page keys work everywhere.
  window.onSlideKey = (event) => {
    const { key, target } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const steering = target.closest("select") || (target.closest("input, #notes") && key in STEPS);
    if (steering && !key.startsWith("Page")) return;
    if (key === " " && target.closest("button, summary")) return;
    if (key in STEPS) {
      event.preventDefault();
      show(current + STEPS[key]);
    } else {
      ACTIONS[key.toLowerCase()]?.();
    }
  };

  function listen() {
    let touched = null;
    addEventListener("keydown", onSlideKey);
    addEventListener("hashchange", followAddress);
    addEventListener("touchstart", ({ touches }) => (touched = touches.length === 1 ? touches[0] : null));
    addEventListener("touchend", ({ changedTouches: [end] }) => {
      if (!touched || visualViewport.scale > 1.05) return;
      const [across, down] = [touched.clientX - end.clientX, touched.clientY - end.clientY];
      if (Math.abs(across) > Math.max(40, Math.abs(down))) show(current + Math.sign(across));
    });
    document.getElementById("back").addEventListener("click", () => show(current - 1));
    document.getElementById("on").addEventListener("click", () => show(current + 1));
    document.getElementById("toggle-notes").addEventListener("click", toggleNotes);
    addEventListener("beforeprint", () => {
      const closed = stage.querySelectorAll("details:not([open])");
      for (const fold of closed) fold.open = true;
      addEventListener("afterprint", () => closed.forEach((fold) => (fold.open = false)), { once: true });
    });
  }

  function scale() {
    const { clientWidth, clientHeight } = document.documentElement;
    stage.style.setProperty("--scale", Math.min(clientWidth / 1280, (clientHeight - notes.offsetHeight) / 720));
  }
  addEventListener("resize", scale);
  scale();

  async function pageReady() {
    await MathJax.startup.defaultPageReady();
    await Promise.all([...document.images].map((image) => image.decode().catch(() => {})));
    [...slides].forEach(fitSlide);
    listen();
    followAddress();
  }
  window.MathJax = {
    options: { enableMenu: false, ignoreHtmlClass: "slide", processHtmlClass: "math" },
    startup: { pageReady },
  };
})();
