// Building the page. Strings become text nodes, so a road's name is never read as HTML.

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat().filter(Boolean));
  return node;
}

/** An HTML element. Children that are false, null or empty are left out. */
function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** For the few places where Leaflet takes nothing but HTML. */
function escaped(text) {
  return html("span", {}, text).innerHTML;
}

/** A quantity in one of the scene's units, with its symbol. */
function measure(quantity, unit, decimals = unit.decimals) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return `${(quantity / unit.size).toLocaleString("en-US", digits)} ${unit.symbol}`;
}

function percent(fraction) {
  return `${Math.round(100 * fraction)} %`;
}

/** The last position in a rising list whose value is at most `value`; 0 if there is none. */
function lastAtMost(values, value) {
  let [low, high] = [0, values.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (values[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
