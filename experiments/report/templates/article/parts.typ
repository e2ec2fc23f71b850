// What the article takes from the runs. A part that they lack is left out.

#let results = json("results.json")
#let papers-ink = rgb("#8a4b08")
#let tones = (
  "reproduced": "#14653c",
  "trend reproduced": "#0b5cad",
  "inconclusive": "#6b5200",
  "not reproduced": "#9a4200",
  "refuted": "#9b1c4b",
  "not testable": "#4d565f",
)

#let verdict(word) = text(fill: rgb(tones.at(word)), weight: "bold", hyphenate: false, word)
#let sentences(name) = results.passages.at(name).sentences
#let stands(name) = sentences(name).len() > 0
#let says(name) = sentences(name).join(" ")

#let finding(name, setting) = if stands(name) {
  heading(level: 2, results.passages.at(name).title)
  [#setting #says(name)]
}

#let ruled(..arguments) = block(stroke: (y: 0.7pt), inset: (y: 2pt), table(stroke: none, ..arguments))

// Tables and figures keep the report's numbers, which for tables are the paper's.
#let float(body, title, note) = place(auto, float: true, block(width: 100%, breakable: false, {
  set text(size: 8.5pt)
  align(center, body)
  v(-2pt)
  align(left)[*#title.* #note]
}))

#let papers-table(name, title, size: 8pt, gap: 5pt) = if name in results.tables {
  let (header, lines, note) = results.tables.at(name)
  let headings = header.map(row => ([], []) + row.map(entry => table.cell(
    colspan: entry.span,
    align: if entry.span > 1 { center } else { right },
    stroke: if entry.span > 1 and entry.text != "" { (bottom: 0.3pt + gray) },
    strong(entry.text),
  )))
  let rows = lines.map(line => {
    let ink = if line.whose == "paper" { papers-ink } else { black }
    (line.label, emph(line.whose), ..line.values).map(entry => text(fill: ink, entry))
  })
  let body = text(size: size, ruled(
    columns: 2 + lines.first().values.len(),
    align: (x, _) => if x < 2 { left } else { right },
    inset: (x: gap, y: 2pt),
    ..headings.flatten(),
    table.hline(stroke: 0.4pt),
    ..rows.flatten(),
  ))
  float(body, title, note)
}

#let picture(name, width: 100%) = if name in results.figures {
  let caption = results.figures.at(name)
  float(image(name + ".pdf", width: width), caption.title, caption.sentences.join(" "))
}

#let central-claims = {
  set text(size: 8.5pt)
  set par(justify: false, leading: 0.45em)
  ruled(
    columns: (5.4cm, auto, 1fr),
    inset: (x: 4pt, y: 3pt),
    [*The paper claims*], [*Verdict*], [*What we found*],
    table.hline(stroke: 0.4pt),
    ..results.central.map(claim => ([_#claim.topic._ #claim.says], verdict(claim.verdict), [#claim.because #claim.caveats])).flatten(),
  )
}

#let all-claims = {
  set text(size: 8pt)
  set par(justify: false, leading: 0.45em)
  let row(claim) = (
    claim.says + if claim.dissent.len() > 0 { emph[ It fails with #claim.dissent.join("; ").] },
    claim.about,
    verdict(claim.verdict),
    if claim.proof != "" [proof] else [#claim.agreeing / #claim.tried],
  )
  let topic(name) = (
    table.cell(colspan: 4, inset: (top: 5pt), strong(name)),
    results.claims.filter(claim => claim.topic == name).map(row),
  )
  ruled(
    columns: (1fr, auto, auto, auto),
    inset: (x: 4pt, y: 2pt),
    ..results.claims.map(claim => claim.topic).dedup().map(topic).flatten(),
  )
}
