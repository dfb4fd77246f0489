// The 合格证 labels, each at its place on a sheet or on a roll.

#import "jjg.typ": chinese, heavy, qr, rule

#let words(it, scale) = {
  set text(size: 7pt * scale)
  set par(leading: 0.4em)
  grid(
    columns: (auto, 1fr), column-gutter: 0.5em, row-gutter: 0.5em,
    ..it.lines.map(((label, value)) => (chinese(label), chinese(value))).flatten(),
  )
}

#let face(it, width, height, scale) = {
  let code = calc.min(height * 0.54, width * 0.34)
  stack(
    spacing: 3pt * scale,
    grid(
      columns: (auto, 1fr), column-gutter: 0.5em, align: (left + horizon, right + horizon),
      text(size: 11pt * scale, heavy(chinese(it.title))), text(size: 6.5pt * scale, it.lab),
    ),
    line(length: 100%, stroke: rule),
    text(size: 7pt * scale, it.what),
    grid(columns: (1fr, auto), column-gutter: 0.5mm, align: horizon, words(it, scale), qr(it, size: code)),
  )
}

// Long names make the type smaller. Nothing is ever cut off.
#let one-label(it, width, height) = context {
  let edge = calc.min(2mm, height / 14)
  let (room, usual) = (height - 2 * edge, calc.min(width / 50mm, height / 30mm, 2))
  let set-at(scale) = block(width: width - 2 * edge, face(it, width, height, usual * scale))
  let fitting = (1, 0.9, 0.8, 0.7, 0.6).find(scale => measure(set-at(scale)).height <= room)
  let body = if fitting != none { set-at(fitting) } else { scale(y: room, x: auto, reflow: true, set-at(0.6)) }
  block(width: width, height: height, inset: edge, {
    place(horizon, body)
    if it.mark != "" { place(center + horizon, rotate(-20deg, text(size: height * 0.42, fill: rgb(200, 0, 0, 120), it.mark))) }
  })
}

#let label-pages(doc) = for sheet in doc.labels.chunks(doc.places.len()) {
  page(width: doc.paper.at(0) * 1mm, height: doc.paper.at(1) * 1mm, margin: 0pt, {
    for (it, (x, y)) in sheet.zip(doc.places) {
      if it != none { place(top + left, dx: x * 1mm, dy: y * 1mm, one-label(it, doc.size.at(0) * 1mm, doc.size.at(1) * 1mm)) }
    }
  })
}
