// A grid behaves as a spreadsheet does: it takes a pasted block, and the arrow keys move in it.

const inputsOf = (row) => [...row.querySelectorAll("input:not([type=hidden])")];

function placeOf(input) {
  const rows = [...input.closest("tbody").rows].map(inputsOf).filter((cells) => cells.length);
  const row = rows.findIndex((cells) => cells.includes(input));
  return { rows, row, column: rows[row].indexOf(input) };
}

// A grid of new results has no names yet, and as many rows as it is given.
function grow(input, rowsNeeded) {
  const body = input.closest(".growing")?.tBodies[0];
  while (body && body.rows.length < placeOf(input).row + rowsNeeded) {
    for (const fresh of inputsOf(body.appendChild(body.rows[0].cloneNode(true)))) fresh.value = "";
  }
  return Boolean(body);
}

// A block that starts with the beams' names goes by name, so that its order cannot pair a beam with another's size.
function targetsOf(block, input) {
  const growing = grow(input, block.length);
  const { rows, row, column } = placeOf(input);
  if (growing) return rows.slice(row, row + block.length).map((cells) => cells.slice(column));
  const key = (name) => name.trim().toLowerCase();
  const named = block.map(([name]) => rows.find(([first]) => key(first.value) === key(name)));
  if (column === 0 && named.some(Boolean)) {
    const stranger = block.find((_, line) => !named[line]);
    if (stranger) throw new Error(`There is no beam "${stranger[0]}" here.`);
    if (new Set(named).size < named.length) throw new Error("A beam is named twice.");
    return named;
  }
  if (column === 0 && block[0].length > 1) throw new Error("The first column does not hold these beams' names.");
  if (row + block.length > rows.length) {
    throw new Error(`The block has ${block.length} rows, and there is room for ${rows.length - row}.`);
  }
  return rows.slice(row, row + block.length).map((cells) => cells.slice(column));
}

addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain").replace(/(\r\n|\r|\n)$/, "");
  if (!event.target.matches?.(".grid input") || !/[\t\r\n]/.test(text)) return;
  event.preventDefault();
  const block = text.split(/\r\n|\r|\n/).map((line) => line.split("\t").map((cell) => cell.trim()));
  const told = event.target.form.querySelector("[role=status]");
  try {
    const targets = targetsOf(block, event.target).map((cells) => cells.filter(({ type }) => type === "text"));
    if (block.some((cells, line) => cells.slice(targets[line].length).some(Boolean))) {
      throw new Error("The block has more columns than there is room for.");
    }
    targets.forEach((inputs, line) =>
      inputs.slice(0, block[line].length).forEach((input, at) => {
        input.value = block[line][at];
        input.dispatchEvent(new Event("input", { bubbles: true }));
      }),
    );
    Object.assign(told, { className: "small", textContent: `Rows pasted: ${block.length}.` });
  } catch ({ message }) {
    const textContent = `Nothing was pasted. ${message} Copy the cells without their headings.`;
    Object.assign(told, { className: "mistake", textContent }).scrollIntoView({ block: "nearest" });
  }
});

addEventListener("input", ({ target }) => grow(target, 2));

addEventListener("keydown", (event) => {
  const step = { ArrowUp: -1, ArrowDown: 1, Enter: event.shiftKey ? -1 : 1 }[event.key];
  if (!step || event.isComposing || !event.target.matches(".grid input")) return;
  event.preventDefault();
  const { rows, row, column } = placeOf(event.target);
  const next = rows[row + step]?.[column];
  next?.focus();
  next?.select();
});
