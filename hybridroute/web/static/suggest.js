// A text field that suggests places or cars: an ARIA combobox.

let suggesterCount = 0;

/**
 * Offers what the server has at `path`, each entry made a match with a `label` by `toMatch`.
 * Calls `onChosen` with a match that is picked, or with nothing once other text is entered.
 */
function suggest(input, path, onChosen, toMatch = (entry) => entry) {
  const list = html("ul", {
    id: `suggestions-${suggesterCount++}`,
    role: "listbox",
    class: "hr-suggestions",
    hidden: "",
  });
  filled(
    input,
    {
      role: "combobox",
      "aria-autocomplete": "list",
      "aria-controls": list.id,
      "aria-expanded": false,
    },
    [],
  );
  input.after(list);
  let [offered, active, typing] = [[], -1, false];

  function activate(position) {
    active = position;
    [...list.children].forEach((option, at) => option.setAttribute("aria-selected", at === active));
    input.setAttribute("aria-activedescendant", list.children[active]?.id ?? "");
  }

  function show(matches) {
    offered = matches;
    const option = ({ label }, at) => html("li", { id: `${list.id}-${at}`, role: "option" }, label);
    list.replaceChildren(...matches.map(option));
    list.hidden = matches.length === 0;
    input.setAttribute("aria-expanded", !list.hidden);
    activate(-1);
  }

  function choose(match) {
    if (match) input.value = match.label;
    typing = false;
    show([]);
    onChosen(match);
  }

  const refresh = oneAtATime(async () => {
    const text = input.value.trim();
    const matches = text ? await askJson(path, { text }).catch(() => []) : [];
    if (typing && text === input.value.trim()) show(matches.map(toMatch));
  });

  input.oninput = () => {
    typing = true;
    activate(-1);
    refresh();
  };
  input.onfocus = () => input.select();
  input.onblur = () => typing && choose();
  input.onkeydown = (event) => {
    const count = offered.length;
    if (event.key === "ArrowDown" && count) activate((active + 1) % count);
    else if (event.key === "ArrowUp" && count) activate((Math.max(active, 0) + count - 1) % count);
    else if (event.key === "Enter") choose(offered[active]);
    else if (event.key === "Escape") show([]);
    else return;
    event.preventDefault();
  };
  // The field keeps the focus, or it would close the list before the click lands.
  list.onmousedown = (event) => event.preventDefault();
  list.onclick = (event) => choose(offered[[...list.children].indexOf(event.target)]);
}
