// Counts down in the browser, so that the server has nothing to send each second.
export default function ({ data, parentElement }) {
  const face = (parentElement.face ??= parentElement.appendChild(document.createElement("div")));
  const deadline = Date.now() + 1000 * data.seconds;
  face.setAttribute("role", "timer");
  face.style.cssText = "font-size: 3rem; font-weight: 700; line-height: 1.1; text-align: center; font-variant-numeric: tabular-nums";
  const tick = () => {
    const left = Math.ceil((deadline - Date.now()) / 1000);
    face.textContent = left > 0 ? `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}` : "Time is up";
  };
  clearInterval(face.timer);
  face.timer = setInterval(tick, 250);
  tick();
  return () => clearInterval(face.timer);
}
