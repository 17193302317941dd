//! Just enough SVG for two figures. All text that passes through here is this program's own.

/// Okabe and Ito's colours, which stay apart without colour vision.
pub const COLOURS: [&str; 4] = ["#f0e442", "#e69f00", "#56b4e9", "#0072b2"];

pub struct Svg(String);

impl Svg {
    pub fn new(width: f64, height: f64, title: &str) -> Self {
        Self(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" \
             height=\"{height}\" font-family=\"sans-serif\" font-size=\"13\">\n<title>{title}</title>\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n"
        ))
    }

    /// Adds an element without content. `style` is its presentation attributes.
    fn add(&mut self, element: String, style: &str) {
        self.0 += &format!("<{element} {style}/>\n");
    }

    pub fn line(&mut self, points: &[[f64; 2]], style: &str) {
        let points: Vec<String> = points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
        self.add(format!("polyline fill='none' points='{}'", points.join(" ")), style);
    }

    pub fn rect(&mut self, [x, y]: [f64; 2], [width, height]: [f64; 2], style: &str) {
        self.add(format!("rect x='{x:.1}' y='{y:.1}' width='{width:.1}' height='{height:.1}'"), style);
    }

    pub fn circle(&mut self, [x, y]: [f64; 2], radius: f64, style: &str) {
        self.add(format!("circle cx='{x:.1}' cy='{y:.1}' r='{radius}'"), style);
    }

    pub fn path(&mut self, data: &str, style: &str) {
        self.add(format!("path d='{data}'"), style);
    }

    pub fn text(&mut self, [x, y]: [f64; 2], text: &str, style: &str) {
        self.0 += &format!("<text x='{x:.1}' y='{y:.1}' {style}>{text}</text>\n");
    }

    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}
