//! Draws panels of lines and dots as SVG or PNG. It knows nothing of what they show.

use crate::error::Error;
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use std::path::Path;

const PANEL: (u32, u32) = (520, 340);
const TITLE_HEIGHT: u32 = 34;
const FONT: &str = "sans-serif";

/// Okabe and Ito's colours, which readers with any common colour blindness can tell apart,
/// then grey and brown.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(230, 159, 0),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(130, 130, 130),
    RGBColor(120, 70, 20),
];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stroke {
    Thick,
    Thin,
    Dashed,
    Dots,
    LineAndDots,
}

pub(crate) struct Series {
    /// Empty for a series that is not in the legend.
    pub label: String,
    /// An index into the palette, or black.
    pub colour: Option<usize>,
    pub stroke: Stroke,
    pub points: Vec<(f64, f64)>,
}

#[derive(Default)]
pub(crate) struct Panel {
    pub title: String,
    pub axes: [String; 2],
    pub series: Vec<Series>,
    /// Whether the points are logarithms to base ten, and labelled as powers.
    pub logarithmic: bool,
    /// The ranges of x and y; those of the points otherwise.
    pub ranges: [Option<[f64; 2]>; 2],
}

pub(crate) struct Figure {
    pub title: String,
    pub panels: Vec<Panel>,
}

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Svg,
    Png,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self, Error> {
        match path.extension().map(|ending| ending.to_ascii_lowercase()) {
            Some(ending) if ending == "svg" => Ok(Self::Svg),
            Some(ending) if ending == "png" => Ok(Self::Png),
            _ => Err(Error::Input("a plot's name must end in .svg or .png".into())
                .within(path.display())),
        }
    }
}

type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

impl Panel {
    fn range(&self, axis: usize) -> [f64; 2] {
        let values =
            self.series.iter().flat_map(|series| &series.points).map(|&(x, y)| [x, y][axis]);
        let [low, high] = values
            .fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)]);
        let [low, high] = if low > high { [0.0, 1.0] } else { [low, high] };
        // A range that is only round-off wide is a constant.
        let margin = (0.06 * (high - low)).max(1e-6 * low.abs()).max(1e-30);
        self.ranges[axis]
            .filter(|[low, high]| high - low > 1e-9 * low.abs())
            .unwrap_or([low - margin, high + margin])
    }

    /// The corner that the fewest points lie in.
    fn emptiest_corner(&self, [x, y]: [[f64; 2]; 2]) -> SeriesLabelPosition {
        let crowd = |&(right, upper): &(bool, bool)| {
            let near = |value: f64, [low, high]: [f64; 2], far: bool| {
                ((value - low) / (high - low) - f64::from(far)).abs() < 0.4
            };
            self.series
                .iter()
                .flat_map(|series| &series.points)
                .filter(|p| near(p.0, x, right) && near(p.1, y, upper))
                .count()
        };
        match [(true, true), (false, true), (true, false), (false, false)]
            .into_iter()
            .min_by_key(crowd)
        {
            Some((false, true)) => SeriesLabelPosition::UpperLeft,
            Some((true, false)) => SeriesLabelPosition::LowerRight,
            Some((false, false)) => SeriesLabelPosition::LowerLeft,
            _ => SeriesLabelPosition::UpperRight,
        }
    }

    fn draw<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>) -> Drawn<B> {
        let [x, y] = [0, 1].map(|axis| self.range(axis));
        let mut chart = ChartBuilder::on(area)
            .caption(&self.title, (FONT, 16))
            .margin(10)
            .margin_right(22)
            .x_label_area_size(38)
            .y_label_area_size(72)
            .build_cartesian_2d(x[0]..x[1], y[0]..y[1])?;
        let label = |value: f64, [low, high]: [f64; 2]| match (1.4 - (high - low).log10()).ceil() {
            _ if self.logarithmic && (0.0..6.0).contains(&value) => {
                let unit = 10f64.powf(value.floor() - 1.0);
                format!("{:.0}", (10f64.powf(value) / unit).round() * unit)
            }
            _ if self.logarithmic => format!("{:.1e}", 10f64.powf(value)),
            decimals if (-4.0..8.0).contains(&decimals) => {
                format!("{:.*}", decimals as usize, value + 1e-9 * (high - low))
            }
            _ => format!("{value:.2e}"),
        };
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .x_labels(7)
            .y_labels(7)
            .x_label_formatter(&|value| label(*value, x))
            .y_label_formatter(&|value| label(*value, y))
            .x_desc(&self.axes[0])
            .y_desc(&self.axes[1])
            .label_style((FONT, 14))
            .draw()?;
        let inside = |p: &(f64, f64)| (x[0]..=x[1]).contains(&p.0) && (y[0]..=y[1]).contains(&p.1);
        for series in &self.series {
            let colour = series.colour.map_or(BLACK, |index| COLOURS[index % COLOURS.len()]);
            let style = colour.stroke_width(if series.stroke == Stroke::Thick { 2 } else { 1 });
            for piece in series.points.split(|point| !inside(point)).filter(|piece| piece.len() > 1)
            {
                match series.stroke {
                    Stroke::Dots => continue,
                    Stroke::Dashed => {
                        chart.draw_series([DashedPathElement::new(piece.to_vec(), 6, 5, style)])?
                    }
                    _ => chart.draw_series([PathElement::new(piece, style)])?,
                };
            }
            let dotted = matches!(series.stroke, Stroke::Dots | Stroke::LineAndDots);
            let dots = series.points.iter().filter(|point| dotted && inside(point));
            let entry =
                chart.draw_series(dots.map(|&point| Circle::new(point, 3, colour.filled())))?;
            if !series.label.is_empty() {
                let reach = if series.stroke == Stroke::Dots { (3, 2) } else { (9, 1) };
                let key = move |(x, y): (i32, i32)| {
                    Rectangle::new(
                        [(x + 9 - reach.0, y - reach.1), (x + 9 + reach.0, y + reach.1)],
                        colour.filled(),
                    )
                };
                entry.label(&series.label).legend(key);
            }
        }
        if self.series.iter().any(|series| !series.label.is_empty()) {
            let mut legend = chart.configure_series_labels();
            legend
                .position(self.emptiest_corner([x, y]))
                .label_font((FONT, 14))
                .background_style(WHITE.mix(0.85))
                .draw()?;
        }
        Ok(())
    }
}

impl Figure {
    fn size(&self) -> (u32, u32) {
        (2 * PANEL.0, TITLE_HEIGHT + PANEL.1 * self.panels.len().div_ceil(2) as u32)
    }

    fn draw<B: DrawingBackend>(&self, backend: B) -> Result<(), Error> {
        let failed = |problem: String| Error::Input(format!("cannot draw the plot: {problem}"));
        plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
            .map_err(|_| failed("no font".into()))?;
        let area = backend.into_drawing_area();
        let draw = || -> Drawn<B> {
            area.fill(&WHITE)?;
            let cells = area
                .titled(&self.title, (FONT, 20))?
                .split_evenly((self.panels.len().div_ceil(2), 2));
            self.panels.iter().zip(&cells).try_for_each(|(panel, cell)| panel.draw(cell))?;
            area.present()
        };
        draw().map_err(|error| failed(error.to_string()))
    }

    pub fn svg(&self) -> Result<String, Error> {
        let mut svg = String::new();
        self.draw(SVGBackend::with_string(&mut svg, self.size()))?;
        Ok(svg)
    }

    pub fn render(&self, format: Format) -> Result<Vec<u8>, Error> {
        if let Format::Svg = format {
            return Ok(self.svg()?.into_bytes());
        }
        let (width, height) = self.size();
        let (mut pixels, mut bytes) = (vec![0; (3 * width * height) as usize], Vec::new());
        self.draw(BitMapBackend::with_buffer(&mut pixels, (width, height)))?;
        let mut encoder = png::Encoder::new(&mut bytes, width, height);
        encoder.set_color(png::ColorType::Rgb);
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&pixels))
            .map_err(|error| Error::Input(error.to_string()))?;
        Ok(bytes)
    }
}
