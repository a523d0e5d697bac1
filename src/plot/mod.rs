//! SVG plots. Labels are written as text, so nothing in them can become markup.
//!
//! ```
//! use mdwarf::plot::{self, Chart, Series};
//!
//! let firings = [(1, 100.0), (2, 600.0), (1, 1100.0), (2, 1590.0)];
//! let svg = plot::svg(&[Chart::phases("Two nodes", &firings, 1000.0), Chart::circle("At the end", &firings, 1000.0)], 2);
//! assert!(svg.starts_with("<svg") && svg.contains("Two nodes"));
//! let line = Series::line("a < b", vec![(0.0, 1.0), (1.0, 2.0)]);
//! assert!(plot::svg(&[Chart::lines("Lines", "x", "y", vec![line])], 1).contains("a &lt; b"));
//! ```

mod circle;
mod lines;
mod phases;

use std::collections::BTreeMap;

pub use lines::Series;
use plotters::coord::Shift;
use plotters::prelude::*;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

const PANEL: (u32, u32) = (560, 400);
const FONT: &str = "sans-serif";
const INK: RGBColor = RGBColor(60, 60, 60);
const GRID: RGBColor = RGBColor(228, 228, 228);
/// Ten colours that stay apart for most colour-blind readers.
const COLOURS: [RGBColor; 10] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(120, 94, 240),
    RGBColor(136, 34, 85),
    RGBColor(153, 153, 51),
    RGBColor(90, 90, 90),
];

/// One panel of a plot.
#[derive(Clone, Debug)]
pub struct Chart {
    title: String,
    kind: Kind,
}

#[derive(Clone, Debug)]
enum Kind {
    Lines(lines::Lines),
    Phases(phases::Phases),
    Circle(circle::Circle),
}

impl Chart {
    /// Series against two axes. Points that are not finite are left out.
    pub fn lines(title: &str, x_label: &str, y_label: &str, series: Vec<Series>) -> Self {
        Self { title: title.to_owned(), kind: Kind::Lines(lines::Lines::new(x_label, y_label, series)) }
    }

    /// The same chart of lines with a logarithmic y axis. Points at or below 0 are left out.
    #[must_use]
    pub fn logarithmic(mut self) -> Self {
        if let Kind::Lines(lines) = &mut self.kind {
            lines.logarithmic = true;
        }
        self
    }

    /// Each node's phase against time, relative to the node that fired most, so that a common drift does not show.
    ///
    /// `firings` are ids and times in ms, in order of time. A large network or a long run is thinned out.
    pub fn phases(title: &str, firings: &[(u16, f64)], period_ms: f64) -> Self {
        Self { title: title.to_owned(), kind: Kind::Phases(phases::Phases::new(firings, period_ms)) }
    }

    /// Each node on the circle of one period, at the last of its `firings`.
    pub fn circle(title: &str, firings: &[(u16, f64)], period_ms: f64) -> Self {
        Self { title: title.to_owned(), kind: Kind::Circle(circle::Circle::new(firings, period_ms)) }
    }

    fn draw(&self, area: &Area) -> Drawn {
        // XML has no way to write a control character.
        let title = Escaped::sentence(&self.title).to_string();
        let area = area.margin(10, 6, 6, 14).titled(&title, (FONT, 20).into_font().color(&INK))?;
        match &self.kind {
            Kind::Lines(lines) => lines.draw(&area),
            Kind::Phases(phases) => phases.draw(&area),
            Kind::Circle(circle) => circle.draw(&area),
        }
    }
}

/// An SVG document with `charts` in rows of `columns`.
pub fn svg(charts: &[Chart], columns: usize) -> String {
    let columns = columns.max(1);
    let rows = charts.len().div_ceil(columns).max(1);
    let mut document = String::new();
    let size = (PANEL.0 * columns as u32, PANEL.1 * rows as u32);
    let draw = |root: Area| {
        root.fill(&WHITE)?;
        charts.iter().zip(root.split_evenly((rows, columns))).try_for_each(|(chart, area)| chart.draw(&area))?;
        root.present()
    };
    draw(SVGBackend::with_string(&mut document, size).into_drawing_area()).expect("a string takes all");
    document
}

fn colour(index: usize) -> RGBColor {
    COLOURS[index % COLOURS.len()]
}

/// The times of each node's firings.
fn by_node(firings: &[(u16, f64)]) -> BTreeMap<u16, Vec<f64>> {
    let mut times = BTreeMap::<u16, Vec<f64>>::new();
    for &(id, time) in firings.iter().filter(|(_, time)| time.is_finite()) {
        times.entry(id).or_default().push(time);
    }
    times
}

/// An empty chart with labelled axes and a light grid.
macro_rules! axes {
    ($area:expr, $x:expr, $y:expr, $x_label:expr, $y_label:expr) => {{
        let mut builder = ChartBuilder::on($area);
        let mut chart = builder.margin_top(8).x_label_area_size(44).y_label_area_size(58).build_cartesian_2d($x, $y)?;
        let tick = |value: &f64| format!("{}", (value * 1e6).round() / 1e6);
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(super::GRID)
            .axis_style(super::INK)
            .label_style((super::FONT, 15).into_font().color(&super::INK))
            .x_label_formatter(&tick)
            .y_label_formatter(&tick)
            .x_desc($x_label)
            .y_desc($y_label)
            .draw()?;
        chart
    }};
}
use axes;

use crate::text::Escaped;
