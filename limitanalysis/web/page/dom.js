// The page is described afresh for each state, and `patch` makes the document match. Text only ever becomes
// text nodes, so nothing that a user names can be read as markup.

const SVG = "http://www.w3.org/2000/svg";
const PROPERTIES = new Set(["value", "checked"]);
const moving = new Set(); // the elements whose `pose` gives their attributes for an amount of motion
let amount = 1;

export function h(tag, props, ...children) {
  const present = children.flat(Infinity).filter((child) => child || child === 0);
  return { tag, props: props ?? {}, children: present.map((child) => (child.tag ? child : String(child))) };
}

export function patch(parent, described) {
  const keyed = new Map([...parent.childNodes].filter((n) => n.props?.key).map((n) => [n.props.key, n]));
  described.forEach((wanted, place) => {
    const here = parent.childNodes[place];
    const old = wanted.props?.key ? keyed.get(wanted.props.key) : here?.props?.key ? null : here;
    const node = fits(old, wanted) ? old : create(parent, wanted);
    if (node === old) {
      // Moving an element would take the focus from it, so those in its way go instead.
      while (parent.childNodes[place] !== node) parent.childNodes[place].remove();
    } else parent.insertBefore(node, here ?? null);
    if (wanted.tag) update(node, wanted);
    else if (node.data !== wanted) node.data = wanted;
  });
  while (parent.childNodes.length > described.length) parent.lastChild.remove();
}

function fits(node, wanted) {
  return Boolean(node?.parentNode) && (wanted.tag ? node.localName === wanted.tag : node.nodeType === Node.TEXT_NODE);
}

function create(parent, wanted) {
  if (!wanted.tag) return document.createTextNode(wanted);
  const isDrawn = wanted.tag === "svg" || parent.namespaceURI === SVG;
  return isDrawn ? document.createElementNS(SVG, wanted.tag) : document.createElement(wanted.tag);
}

function update(element, { props, children }) {
  const old = element.props ?? {};
  const now = props.pose ? { ...props, ...props.pose(amount) } : props;
  for (const name in old) if (!(name in now)) set(element, name, null);
  for (const name in now) if (now[name] !== old[name] && !PROPERTIES.has(name)) set(element, name, now[name]);
  element.props = now;
  patch(element, children);
  // What is being typed stays as it is typed.
  const isTyping = element === document.activeElement && element.type === "text" && now.value === old.value;
  for (const name of PROPERTIES) if (name in now && !isTyping && element[name] !== now[name]) element[name] = now[name];
  now.mounted?.(element);
}

function set(element, name, value) {
  if (name === "pose") value ? moving.add(element) : moving.delete(element);
  else if (name.startsWith("on")) element[name] = value;
  else if (name.startsWith("--")) element.style.setProperty(name, value);
  else if (name === "key" || name === "mounted") return;
  else if (value === null || value === undefined || (value === false && !name.startsWith("aria-"))) element.removeAttribute(name);
  else element.setAttribute(name, value === true && !name.startsWith("aria-") ? "" : value);
}

/** Keep the mechanisms moving while `isOn()`; otherwise they rest fully displaced. */
export function animate(isOn) {
  const frame = (time) => {
    const next = isOn() ? 0.5 - 0.5 * Math.cos(time / 480) : 1;
    if (next !== amount) {
      amount = next;
      for (const element of moving) {
        if (!element.isConnected) moving.delete(element);
        else for (const [name, value] of Object.entries(element.props.pose(amount))) element.setAttribute(name, (element.props[name] = value));
      }
    }
    requestAnimationFrame(frame);
  };
  requestAnimationFrame(frame);
}

export const classes = (...names) => names.filter(Boolean).join(" ");
