// An SVG logo alone on a page that fits it.
#let svg = bytes(sys.inputs.content)
#set page(width: auto, height: auto, margin: 0pt, fill: none)
#context {
  let size = measure(image(svg, format: "svg"))
  image(svg, format: "svg", width: size.width * calc.min(900pt / size.width, 240pt / size.height))
}
