use plotters::coord::ranged1d::ValueFormatter;
use plotters::prelude::*;

use super::{Area, Drawn, FONT, INK, axes, colour};

/// A series is drawn from at most this many points.
const MAX_POINTS: usize = 1500;
/// A series with no more points than this has each one marked.
const MARKED_POINTS: usize = 20;

/// A named line in a chart.
#[derive(Clone, Debug)]
pub struct Series {
    name: String,
    points: Vec<(f64, f64)>,
    dashed: bool,
}

impl Series {
    /// A solid line in the next colour.
    pub fn line(name: &str, mut points: Vec<(f64, f64)>) -> Self {
        points.retain(|(x, y)| x.is_finite() && y.is_finite());
        let points = points.iter().copied().step_by(points.len().div_ceil(MAX_POINTS).max(1)).collect();
        Self { name: name.to_owned(), points, dashed: false }
    }

    /// A dashed line in the colour of the series before it, for figures to compare that one with. It has no key.
    pub fn dashed(points: Vec<(f64, f64)>) -> Self {
        Self { dashed: true, ..Self::line("", points) }
    }
}

#[derive(Clone, Debug)]
pub struct Lines {
    x_label: String,
    y_label: String,
    series: Vec<Series>,
    pub logarithmic: bool,
}

impl Lines {
    pub fn new(x_label: &str, y_label: &str, series: Vec<Series>) -> Self {
        Self { x_label: x_label.to_owned(), y_label: y_label.to_owned(), series, logarithmic: false }
    }

    pub fn draw(&self, area: &Area) -> Drawn {
        let points = || self.series.iter().flat_map(|series| self.visible(series));
        let right = points().map(|(x, _)| x).fold(f64::MIN_POSITIVE.sqrt(), f64::max) * 1.03;
        let top = points().map(|(_, y)| y).reduce(f64::max).filter(|&top| top > 0.0).unwrap_or(1.0);
        let keys = self.series.iter().filter(|series| !series.dashed).count();
        let (area, legend) = area.split_vertically(area.dim_in_pixel().1 - 6 - 20 * keys.div_ceil(3) as u32);
        if self.logarithmic {
            let bottom = points().map(|(_, y)| y).fold(top, f64::min);
            let range = bottom / 1.3..top * 1.3;
            let multiples: &[f64] = if top / bottom < 100.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
            let ticks = (-9..=9).flat_map(|power| multiples.iter().map(move |multiple| multiple * 10_f64.powi(power)));
            let axis = range.clone().log_scale().with_key_points(ticks.filter(|tick| range.contains(tick)).collect());
            self.draw_series(axes!(&area, 0.0..right, axis, &self.x_label, &self.y_label), &legend)
        } else {
            self.draw_series(axes!(&area, 0.0..right, 0.0..top * 1.08, &self.x_label, &self.y_label), &legend)
        }
    }

    fn visible(&self, series: &Series) -> impl Iterator<Item = (f64, f64)> + Clone {
        series.points.iter().copied().filter(|&(_, y)| y > 0.0 || !self.logarithmic)
    }

    fn draw_series<X, Y>(&self, mut chart: ChartContext<SVGBackend, Cartesian2d<X, Y>>, legend: &Area) -> Drawn
    where
        X: Ranged<ValueType = f64> + ValueFormatter<f64>,
        Y: Ranged<ValueType = f64> + ValueFormatter<f64>,
    {
        let mut keys = 0;
        let mut ink = colour(0);
        for series in &self.series {
            let marker = if series.dashed {
                chart.draw_series(DashedLineSeries::new(self.visible(series), 5, 4, ink.into()))?;
                ink.into()
            } else {
                ink = colour(keys as usize);
                let (x, y) = (70 + keys % 3 * 150, 16 + keys / 3 * 20);
                keys += 1;
                chart.draw_series(LineSeries::new(self.visible(series), ink.stroke_width(2)))?;
                legend.draw(&PathElement::new([(x, y), (x + 20, y)], ink.stroke_width(2)))?;
                legend.draw_text(&series.name, &(FONT, 15).into_font().color(&INK), (x + 26, y - 5))?;
                ink.filled()
            };
            if series.points.len() <= MARKED_POINTS {
                chart.draw_series(self.visible(series).map(|point| Circle::new(point, 3, marker)))?;
            }
        }
        Ok(())
    }
}
