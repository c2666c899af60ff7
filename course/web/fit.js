// Gives a slide the largest type at which it fits with its answer open.
const fitSlide = (() => {
  "use strict";
  const [LARGEST, BESIDE_A_PICTURE, OVER_AN_EXPLORER, SMALLEST] = [40, 34, 28, 8];

  function fits(box) {
    const all = [box, ...box.querySelectorAll(".words, div.math, .numbers, .step")];
    return all.every((e) => e.scrollHeight <= e.clientHeight + 2 && e.scrollWidth <= e.clientWidth + 1);
  }

  function shrink(box, from) {
    for (let size = from; size >= SMALLEST; size -= 2) {
      box.style.fontSize = `${size}px`;
      if (fits(box)) return;
    }
  }

  // The arrows stand outside the boxes, so each step's words get a box of their own to fit in.
  function drawLoop(list) {
    list.style.setProperty("--steps", list.children.length);
    for (const item of list.children) {
      const step = Object.assign(document.createElement("div"), { className: "step" });
      step.append(...item.childNodes);
      item.append(step);
    }
  }

  // The words go above the picture or beside it, whichever leaves the picture larger.
  function arrange(slide, image) {
    const [body, frame] = [slide.children[1], image.parentElement];
    const [above, beside] = [false, true].map((isBeside) => {
      slide.classList.toggle("beside", isBeside);
      body.style.fontSize = `${BESIDE_A_PICTURE}px`;
      const scale = Math.min(frame.clientWidth / image.naturalWidth, frame.clientHeight / image.naturalHeight);
      return isBeside || fits(body) ? scale : 0;
    });
    slide.classList.toggle("beside", beside >= above);
  }

  return (slide) => {
    const [title, body] = slide.children;
    const loops = slide.querySelectorAll(".loop .words > ol");
    loops.forEach(drawLoop);
    const image = slide.querySelector(".figure img");
    shrink(title, parseFloat(getComputedStyle(title).fontSize));

    const folds = [...slide.querySelectorAll("details")];
    for (const fold of folds) fold.open = true;
    if (image && !loops.length) arrange(slide, image);
    const largest = slide.matches(".figure, .table") ? BESIDE_A_PICTURE : LARGEST;
    shrink(body, slide.matches(".explorer") ? OVER_AN_EXPLORER : largest);
    // Beside a picture or alone, the words keep their place when the answer opens.
    const words = body.querySelector(".words");
    if (slide.matches(".beside, :not(.figure, .explorer)")) words.style.minHeight = `${words.offsetHeight}px`;
    for (const fold of folds) fold.open = false;
  };
})();
