// The PDF form of a document. Every text arrives as a string in JSON, and none is evaluated.
#let doc = json(bytes(sys.inputs.content))

#let ink = rgb("#1b2430")
#let accent = rgb("#0b4f8a")
#let muted = rgb("#5a6572")
#let rule = 0.4pt + rgb("#c9d0d8")
#let shade = rgb("#eef2f6")
#let tones = (
  neutral: (accent, shade),
  good: (rgb("#17663a"), rgb("#e8f4ec")),
  warning: (rgb("#8a5300"), rgb("#fdf3df")),
  bad: (rgb("#a8231b"), rgb("#fbeae8")),
)

// A word that may be wider than its column moves down whole, and breaks only if it must. A zero-width
// space would do the same, but would end up in text that is copied or searched.
#let long-word = regex("[^\s]{15,}")
#let breakable(string) = {
  let end = 0
  for found in string.matches(long-word) {
    string.slice(end, found.start)
    box(found.text.clusters().chunks(3).map(array.join).join(h(0.001pt)))
    end = found.end
  }
  string.slice(end)
}

#let span((style, string)) = {
  let body = if string.len() < 15 or style == "code" { string } else { breakable(string) }
  if style == "plain" { body }
  else if style == "sub" { sub(typographic: false, size: 0.74em, baseline: 0.22em, body) }
  else if style == "bold" { strong(body) }
  else if style == "code" { text(font: "DejaVu Sans Mono", size: 0.9em, body) }
  else if style == "muted" { text(fill: muted, style: "oblique", body) }
  else { text(fill: tones.at(style).first(), weight: "bold", body) }
}
#let spans(parts) = parts.map(span).join()
#let small(body) = text(size: 7pt, fill: muted, body)
#let label-above(parts) = if parts != () { block(sticky: true, below: 5pt, strong(spans(parts))) }
#let remark-below(parts) = if parts != () { block(above: 5pt, small(spans(parts))) }

// Whether content is sure to fit a page, and so may be kept on one.
#let short(it) = {
  let encoded = json.encode(it, pretty: false)
  encoded.len() + 80 * encoded.matches("\\n").len() < 2500
}

#let note(it) = {
  let (dark, light) = tones.at(it.tone)
  block(width: 100%, fill: light, stroke: (left: 2.5pt + dark), inset: (x: 7pt, y: 5pt), spacing: 5pt)[
    #text(fill: dark, weight: "bold", spans(it.title)) #spans(it.text)
  ]
}

#let fields(it) = block(breakable: not short(it), grid(
  columns: if it.columns == 1 { (44mm, 1fr) } else { (31mm, 1fr) * 2 },
  inset: (y: 2.7pt, right: 6pt),
  stroke: (bottom: rule),
  ..it.rows.map(((label, value)) => (text(fill: muted, spans(label)), spans(value))).flatten(),
))

#let tiles(it) = block(breakable: false, grid(
  columns: (1fr,) * it.tiles.len(),
  column-gutter: 5pt,
  fill: shade,
  inset: 7pt,
  ..it.tiles.map(tile => stack(
    spacing: 6pt,
    small(spans(tile.label)),
    text(size: 15pt, weight: "bold", fill: accent, spans(tile.value)),
    small(spans(tile.remark)),
  )),
))

#let data-table(it) = block(above: 11pt, breakable: not it.short, {
  label-above(it.title)
  set text(size: 7.5pt)
  set table.cell(breakable: not it.short_rows)
  table(
    columns: it.columns.map(column => column.percent * 1%),
    align: it.columns.map(column => if column.numeric { right } else { left }),
    // Text that follows a number needs more room, as the two lean towards each other.
    inset: (x, _) => (
      left: if x > 0 and it.columns.at(x - 1).numeric and not it.columns.at(x).numeric { 12pt } else { 3pt },
      right: 3pt,
      y: 2.6pt,
    ),
    stroke: (_, y) => (bottom: if y == 0 { 0.8pt + ink } else { rule }),
    fill: (_, y) => if y > it.rows.len() { shade },
    table.header(..it.columns.map(column => {
      strong(spans(column.title))
      if column.unit != () { linebreak() + small(spans(column.unit)) }
    })),
    ..(it.rows + it.summary).map(row => row.map(spans)).flatten(),
  )
  remark-below(it.remark)
})

#let picture(it) = block(above: 12pt, breakable: false, {
  label-above(it.title)
  block(spacing: 0pt, image(bytes(it.svg), format: "svg", width: 100%, alt: it.description))
  remark-below(it.caption)
})

#let gallery(it) = {
  for row in it.pictures.chunks(4) {
    block(breakable: false, spacing: 6pt, grid(
      columns: (1fr,) * 4,
      column-gutter: 2mm,
      align: bottom,
      ..row.map(each => stack(
        spacing: 3pt,
        text(size: 7.5pt, weight: "bold", spans(each.title)),
        image(bytes(each.svg), format: "svg", width: 100%, alt: each.description),
      )),
    ))
  }
  remark-below(it.remark)
}

#let paragraph(it) = par(if it.small { small(spans(it.text)) } else { spans(it.text) })

#let kinds = (
  paragraph: paragraph, note: note, fields: fields, tiles: tiles, table: data-table, figure: picture, gallery: gallery,
)
#let blocks(items) = for it in items { kinds.at(it.kind)(it) }

#let marks = doc.marks.map(mark => box(
  stroke: 0.8pt + tones.bad.first(),
  inset: (x: 4pt, y: 2.5pt),
  text(size: 7pt, weight: "bold", fill: tones.bad.first(), upper(mark)),
)).join(h(4pt))

#set document(title: doc.title + ", " + doc.reference, date: if doc.dated { auto })
#set text(font: "DejaVu Sans", size: 8pt, fill: ink, lang: "en", ligatures: false)
#set par(leading: 0.55em, spacing: 8pt)
#set block(spacing: 8pt)
#set heading(numbering: "1")
#show heading: set text(size: 11pt, fill: accent)
#show heading: set block(above: 17pt, below: 8pt)
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 19mm, bottom: 18mm),
  header: grid(
    columns: (1fr, auto),
    column-gutter: 8pt,
    align: bottom,
    small(doc.running), marks,
  ),
  footer: grid(
    columns: (1fr, auto),
    inset: (top: 4pt),
    stroke: (top: rule),
    small(doc.footer),
    context small[Page #counter(page).display() of #counter(page).final().first()],
  ),
)

#grid(
  columns: if doc.logo != () { (1fr, auto) } else { 1fr },
  inset: (x, _) => (bottom: 7pt, left: x * 12pt),
  stroke: (bottom: 1.2pt + accent),
  {
    text(size: 10.5pt, weight: "bold", spans(doc.sender))
    for line in doc.address { linebreak() + small(spans(line)) }
  },
  ..if doc.logo != () { (align(right, image(bytes(doc.logo), width: 48mm, height: 14mm, fit: "contain", alt: "Logo")),) },
)
#block(above: 11pt, below: 7pt, text(size: 17pt, weight: "bold", fill: accent, doc.title))
#block(text(size: 9pt, spans(doc.subtitle)))

#blocks(doc.opening)
#for section in doc.sections {
  // A short closing section stays with the end mark, so that a signature never stands alone on a page.
  let closing = section == doc.sections.last() and short(section)
  let body = heading(section.title) + blocks(section.blocks)
  if closing { block(above: 17pt, breakable: false, sticky: true, body) } else { body }
}
#block(above: 14pt, width: 100%, stroke: (top: 1.2pt + accent), inset: (top: 6pt), align(center)[*End of report*])
