// Mends how Streamlit's own controls take a finger, and tells the server when the window is narrow.

const MENU_LINK = "[data-testid=stTopNavLink], [data-testid=stSidebarNavLink]";
const NARROW = matchMedia("(max-width: 700px)");
const SIDEWAYS_PIXELS = 8;

// A tap on the menu ends the typing and changes the page in one instant, and Streamlit would drop what was
// typed. So the change of page waits for it to be sent.
function holdLinksWhileTyping() {
  let wasTyping = false;
  const notice = () => {
    const focused = document.activeElement;
    wasTyping = Boolean((focused?.shadowRoot?.activeElement ?? focused)?.matches("input, textarea"));
  };
  const hold = (event) => {
    const link = wasTyping && event.target.closest(MENU_LINK);
    wasTyping = false;
    if (!link) return;
    event.preventDefault();
    event.stopPropagation();
    setTimeout(() => link.click(), 300);
  };
  document.addEventListener("pointerdown", notice, true);
  document.addEventListener("click", hold, true);
}

// In a narrow window the menu is a drawer over the page. Streamlit closes it only on devices that it knows.
function closeMenuAfterChoice() {
  const close = () => document.querySelector("[data-collapsed=false] [data-testid=stSidebarCollapseButton] button")?.click();
  document.addEventListener("click", (event) => event.target.closest?.(MENU_LINK) && setTimeout(close));
}

// A slider jumps to a finger as soon as it lands. So it hears of the finger only once that moves sideways.
// A tap still reaches it, as the click that the browser makes of it.
function letSwipesPassSliders() {
  let landed = null;
  const withhold = (event) => {
    if (!event.isTrusted || event.pointerType === "mouse" || !event.target.closest?.("[data-testid=stSlider]")) return;
    event.stopPropagation();
    if (event.type === "pointerdown") landed = event;
  };
  const handOver = (event) => {
    if (event.pointerId !== landed?.pointerId) return;
    const [across, down] = [event.clientX - landed.clientX, event.clientY - landed.clientY].map(Math.abs);
    if (across < SIDEWAYS_PIXELS || across < 2 * down) return;
    const track = landed.target.closest("[data-testid=stSlider]").querySelector("[style*=touch-action]");
    track.dispatchEvent(new PointerEvent("pointerdown", landed));
    landed = null;
  };
  for (const type of ["pointerdown", "touchstart"]) document.addEventListener(type, withhold, true);
  for (const type of ["pointerup", "pointercancel"]) document.addEventListener(type, () => (landed = null), true);
  document.addEventListener("pointermove", handOver, true);
}

// Streamlit's text field cannot ask a phone for its keypad.
function offerDigitsForAmounts() {
  document.addEventListener("pointerdown", ({ target }) => {
    if (target.matches?.("[class*=st-key-amount-] input[type=text]")) target.inputMode = "decimal";
  }, true);
}

export default function ({ data, setTriggerValue }) {
  if (!window.lsdListens) {
    window.lsdListens = true;
    holdLinksWhileTyping();
    closeMenuAfterChoice();
    letSwipesPassSliders();
    offerDigitsForAmounts();
  }
  NARROW.onchange = () => setTriggerValue("narrow", NARROW.matches);
  // Said again until it is heard, since another message may cut its run short.
  const tell = () => NARROW.matches !== data.narrow && NARROW.onchange();
  clearInterval(window.lsdWidthReminder);
  window.lsdWidthReminder = setInterval(tell, 4000);
  tell();
}
