// Finds and zooms the bars of the timelines. The page reads well without it.
const bars = [...document.querySelectorAll(".lane b")];
const [find, zoom, found] = ["find", "zoom", "found"].map(id => document.getElementById(id));
let hits = [], current = -1;

function scale() {
  for (const lanes of document.querySelectorAll(".lanes")) {
    const view = lanes.parentElement, centre = (view.scrollLeft + view.clientWidth / 2) / view.scrollWidth;
    lanes.style.width = 100 * 2 ** zoom.value + "%";
    view.scrollLeft = centre * view.scrollWidth - view.clientWidth / 2;
  }
}

function describe(bar, prefix) {
  found.textContent = prefix + bar.title + (bar.matches(".critical") ? ", on the critical path" : "");
}

function showNext() {
  if (hits.length === 0) return;
  const bar = hits[current = (current + 1) % hits.length], view = bar.closest(".view"), legible = bar.firstChild.offsetWidth + 12;
  zoom.value = Math.max(zoom.value, Math.log2(legible / (parseFloat(bar.style.width) / 100 * view.clientWidth + 1e-9)));
  scale();
  view.scrollLeft = bar.offsetLeft - view.clientWidth / 3;
  view.scrollTop = bar.parentElement.offsetTop - view.clientHeight / 2;
  describe(bar, current + 1 + " of " + hits.length + ". ");
}

find.addEventListener("input", () => {
  const wanted = find.value.trim().toLowerCase(), name = bar => bar.textContent.toLowerCase();
  hits.forEach(bar => bar.classList.remove("hit"));
  hits = wanted ? bars.filter(bar => name(bar).includes(wanted)) : [];
  hits.sort((a, b) => (name(b) === wanted) - (name(a) === wanted));
  hits.forEach(bar => bar.classList.add("hit"));
  found.textContent = wanted ? "No bar has that name." : "";
  current = -1;
  showNext();
});
find.addEventListener("keydown", event => event.key === "Enter" && showNext());
zoom.addEventListener("input", scale);
document.addEventListener("click", event => event.target.closest(".lane b") && describe(event.target.closest("b"), ""));
document.getElementById("tools").hidden = false;
