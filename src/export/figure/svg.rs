//! A canvas that writes SVG, with text that stays editable.

use super::{Page, font};
use crate::chart::{Anchor, Artist, Canvas, Colour, Dash, Figure, Point, Rect, Rgb};
use std::collections::BTreeMap;

pub(super) fn document(figure: &Figure, page: Page) -> String {
    let Page { width, height, theme } = page;
    let zoom = page.zoom();
    let mut svg = Svg { body: String::new(), zoom, clips: 0, clipping: false };
    let sheet = Rect::spanning([0.0, f64::from(width) / zoom], [0.0, f64::from(height) / zoom]);
    Artist { canvas: &mut svg, theme, scale: 1.0 }.figure(figure, sheet);
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
<rect width="{width}" height="{height}" fill="{}"/>
<g transform="scale({zoom:.6})" font-family="DejaVu Sans, Verdana, sans-serif" fill="none" stroke-linejoin="round">
{}</g>
</svg>
"#,
        hex(theme.rgb(Colour::Paper)),
        svg.body
    )
}

struct Svg {
    body: String,
    zoom: f64,
    clips: usize,
    clipping: bool,
}

impl Svg {
    fn element(&mut self, element: &str) {
        self.body.extend([element, "\n"]);
    }
}

impl Canvas for Svg {
    fn pixel(&self) -> f64 {
        (1.0 / self.zoom).min(0.5)
    }

    fn text_width(&self, text: &str, size: f64) -> f64 {
        font::width(text, size)
    }

    fn clip(&mut self, frame: Option<Rect>) {
        if std::mem::replace(&mut self.clipping, frame.is_some()) {
            self.element("</g>");
        }
        if let Some(frame) = frame {
            self.clips += 1;
            let (id, outline) = (self.clips, outline(frame));
            self.element(&format!(r#"<clipPath id="frame{id}"><path d="{outline}"/></clipPath>"#));
            self.element(&format!(r#"<g clip-path="url(#frame{id})">"#));
        }
    }

    fn stroke(&mut self, points: &[Point], width: f64, dash: Dash, colour: Rgb) {
        let lengths: Vec<_> = dash.pattern().iter().map(|length| format!("{:.2}", length * width)).collect();
        let dashes = if lengths.is_empty() {
            String::new()
        } else {
            format!(r#" stroke-dasharray="{}""#, lengths.join(" "))
        };
        let (path, colour) = (path(points.iter().copied()), hex(colour));
        self.element(&format!(r#"<path d="{path}" stroke="{colour}" stroke-width="{width:.2}"{dashes}/>"#));
    }

    fn hairline(&mut self, ends: [Point; 2], colour: Rgb) {
        // A whole number of pixels, lying on whole pixels.
        let pixels = (0.7 * self.zoom).round().max(1.0);
        let snap = |place: f64| ((place * self.zoom - pixels / 2.0).round() + pixels / 2.0) / self.zoom;
        let (path, colour, width) = (path(ends.map(|end| end.map(snap))), hex(colour), pixels / self.zoom);
        self.element(&format!(
            r#"<path d="{path}" stroke="{colour}" stroke-width="{width:.3}" stroke-linecap="square"/>"#
        ));
    }

    fn polygon(&mut self, corners: &[Point], colour: Rgb) {
        self.element(&format!(r#"<path d="{}Z" fill="{}"/>"#, path(corners.iter().copied()), hex(colour)));
    }

    fn band(&mut self, columns: &[[f64; 3]], colour: Rgb, opacity: f64) {
        let back = columns.iter().rev().map(|&[x, _, y]| [x, y]);
        let (path, colour) = (path(columns.iter().map(|&[x, y, _]| [x, y]).chain(back)), hex(colour));
        self.element(&format!(r#"<path d="{path}Z" fill="{colour}" fill-opacity="{opacity}"/>"#));
    }

    fn blocks(&mut self, blocks: &[(Rect, Rgb)]) {
        let mut paths = BTreeMap::<Rgb, String>::new();
        for &(block, colour) in blocks {
            paths.entry(colour).or_default().push_str(&outline(block));
        }
        for (colour, path) in paths {
            self.element(&format!(
                r#"<path d="{path}" fill="{}" shape-rendering="crispEdges"/>"#,
                hex(colour)
            ));
        }
    }

    fn text(&mut self, text: &str, [x, y]: Point, anchor: Anchor, size: f64, colour: Rgb) {
        let placing = match anchor {
            Anchor::Start => String::new(),
            Anchor::Middle => r#" text-anchor="middle""#.to_owned(),
            Anchor::End => r#" text-anchor="end""#.to_owned(),
            Anchor::Upright => format!(r#" text-anchor="middle" transform="rotate(-90 {x:.2} {y:.2})""#),
        };
        // Drawing programs disagree about `dominant-baseline`, so the baseline is placed here.
        let (y, colour, text) = (y + 0.36 * size, hex(colour), escape(text));
        self.element(&format!(
            r#"<text x="{x:.2}" y="{y:.2}" font-size="{size:.2}" fill="{colour}"{placing}>{text}</text>"#
        ));
    }
}

fn hex([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn path(points: impl IntoIterator<Item = Point>) -> String {
    let pairs: Vec<_> = points.into_iter().map(|[x, y]| format!("{x:.2},{y:.2}")).collect();
    format!("M{}", pairs.join(" "))
}

fn outline(Rect { left, top, right, bottom }: Rect) -> String {
    format!("M{left:.2},{top:.2}H{right:.2}V{bottom:.2}H{left:.2}Z")
}

/// Also drops the characters that XML forbids.
fn escape(text: &str) -> String {
    let spaced = text.chars().map(|sign| if matches!(sign, '\n' | '\t') { ' ' } else { sign });
    let legal: String =
        spaced.filter(|sign| !sign.is_control() && !matches!(sign, '\u{fffe}' | '\u{ffff}')).collect();
    legal.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
