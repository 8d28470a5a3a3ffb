// Forms are posted in the background, so that a refusal or a lost connection leaves all that was typed in place.

const working = document.getElementById("working");
let unsaved = false;

function complain(form, messages) {
  form.querySelector(".refusal")?.remove();
  const note = Object.assign(document.createElement("p"), { className: "refusal mistake lines", role: "alert" });
  note.textContent = messages.join("\n");
  form.append(note);
  note.scrollIntoView({ block: "nearest" });
}

function showAgain(form, html, focused) {
  const fresh = new DOMParser().parseFromString(html, "text/html").getElementById("entry");
  for (const { id } of form.querySelectorAll("details[id][open]")) fresh.querySelector(`#${id}`).open = true;
  form.replaceWith(fresh);
  unsaved = true;
  const mistaken = focused === "evaluate" && fresh.querySelector("[aria-invalid]");
  (mistaken || document.getElementById(focused))?.focus({ preventScroll: !mistaken });
}

async function post(form, submitter, dropped = []) {
  const focused = submitter?.id || document.activeElement.id || "files";
  // A drop does not leave the field, so what its change fills in would not be sent.
  if (dropped.length) document.activeElement.blur();
  const body = new FormData(form, submitter);
  for (const [name, file] of dropped) body.append("files", file, name);
  for (const chooser of form.querySelectorAll(".drop [type=file]")) chooser.value = "";
  const limit = Number(form.dataset.limitBytes ?? Infinity);
  if (body.getAll("files").reduce((sum, file) => sum + file.size, 0) > limit) {
    return complain(form, [`These files are larger than the limit of ${limit / 1e6} MB. Drop fewer at a time.`]);
  }
  const action = submitter?.getAttribute("formaction") ?? form.getAttribute("action");
  form.inert = true;
  working.textContent = "Working…";
  try {
    const answer = await fetch(action, { method: "POST", body, headers: { "X-Redirect-As": "json" } });
    if (!answer.headers.get("Content-Type").includes("json")) {
      showAgain(form, await answer.text(), focused);
    } else if (answer.ok) {
      unsaved = false;
      return location.assign((await answer.json()).to);
    } else {
      complain(form, (await answer.json()).findings.map((finding) => finding.message));
    }
  } catch {
    complain(form, ["The server does not answer. What you typed is still here; try again when it runs."]);
  }
  form.inert = false;
  working.textContent = "";
  if (form.isConnected) form.querySelector("input[required]")?.focus({ preventScroll: true });
}

async function filesUnder(entry) {
  if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((...ends) => entry.file(...ends))]];
  const reader = entry.createReader();
  const found = [];
  for (let part; (part = await new Promise((...ends) => reader.readEntries(...ends))).length; ) {
    found.push(...(await Promise.all(part.map(filesUnder))).flat());
  }
  return found;
}

const entryForm = () => document.getElementById("entry");

addEventListener("submit", (event) => {
  if ((event.submitter?.formMethod || event.target.method) !== "post" || "plain" in event.target.dataset) return;
  event.preventDefault();
  post(event.target, event.submitter);
});

addEventListener("change", ({ target }) => {
  if (target.matches("#entry [type=file]")) post(target.form);
  else if (target.matches("[data-plain] [type=file]")) target.form.submit();
});

addEventListener("input", ({ target }) => {
  unsaved ||= target.matches("#entry *");
  target.removeAttribute("aria-invalid");
});

// The whole window takes a drop: one that just missed the box would make the browser leave the page.
addEventListener("dragover", (event) => {
  if (!entryForm() || !event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dragging");
});

addEventListener("dragleave", () => document.body.classList.remove("dragging"));

addEventListener("drop", async (event) => {
  if (!entryForm() || !event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.remove("dragging");
  const reading = [...event.dataTransfer.items]
    .filter((item) => item.kind === "file")
    .map((item) => [item.webkitGetAsEntry(), item.getAsFile()])
    .map(([entry, file]) => (entry?.isDirectory ? filesUnder(entry) : [[file.name, file]]));
  const dropped = (await Promise.all(reading)).flat();
  while (entryForm().inert) await new Promise((resume) => setTimeout(resume, 100));
  post(entryForm(), null, dropped);
});

addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});

// A page that the Back button restores would still be waiting, and out of date.
addEventListener("pageshow", ({ persisted }) => {
  if (persisted) location.reload();
});
