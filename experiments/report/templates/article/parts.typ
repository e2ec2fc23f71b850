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

#let paragraphs(name) = for (lead, body) in results.passages.at(name).paragraphs {
  par(if lead == "" { body } else [*#lead* #body])
}

// `shown` are the tables and figures that belong to the passage. Each gives a sentence that points to it.
// `setting` replaces the passage's own, where the article has said that already.
#let finding(name, setting: none, ..shown) = {
  let passage = results.passages.at(name)
  if passage.paragraphs.len() > 0 {
    heading(level: 2, passage.title)
    let setting = if setting == none { passage.setting } else { setting }
    if setting != "" [#setting #shown.pos().join()]
    parbreak()
    paragraphs(name)
  }
}

#let ruled(..arguments) = block(stroke: (y: 0.7pt), inset: (y: 2pt), table(stroke: none, ..arguments))

// All float to the top of a page, so that they appear in the order of their numbers.
#let float(name, body, kind, caption, placement: top) = [
  #figure(body, kind: kind, caption: caption, placement: placement) #label(name)
]

#let papers-table(name, number, size: 8pt, gap: 5pt) = if name in results.tables {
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
  [Our #ref(label(name)) answers the paper's Table~#number. ]
  float(name, body, table, [*Our answer to the paper's Table~#number.* #note])
}

#let picture(name, title, pointer, width: 100%) = if name in results.captions {
  [#ref(label(name)) #pointer ]
  float(name, image(name + ".pdf", width: width), image, [*#title* #results.captions.at(name)])
}

#let central-claims = {
  set text(size: 8.5pt)
  set par(justify: false, leading: 0.45em)
  ruled(
    columns: (4.6cm, auto, 1fr),
    align: left,
    inset: (x: 4pt, y: 3.5pt),
    [*The paper claims*], [*Verdict*], [*What we found, and why it might differ*],
    table.hline(stroke: 0.4pt),
    ..results.central.map(claim => ([_#claim.topic._ #claim.says], verdict(claim.verdict), claim.because)).flatten(),
  )
}

#let all-claims = {
  set text(size: 8pt)
  set par(justify: false, leading: 0.45em)
  let row(claim) = (
    claim.says,
    claim.place,
    verdict(claim.verdict),
    ..if claim.proof != "" { (table.cell(colspan: 3, align: center)[by proof],) } else { claim.readings.map(str) },
  )
  let topic(name) = (
    table.cell(colspan: 6, inset: (top: 5pt), strong(name)),
    results.claims.filter(claim => claim.topic == name).map(row),
  )
  ruled(
    columns: (1fr, ..(auto,) * 5),
    align: (x, _) => if x < 3 { left } else { right },
    inset: (x: 4pt, y: 2pt),
    table.header([*Claim*], [*In the paper*], [*Verdict*], [*Tried*], [*Pass*], [*Fail*], table.hline(stroke: 0.4pt)),
    ..results.claims.map(claim => claim.topic).dedup().map(topic).flatten(),
  )
}
