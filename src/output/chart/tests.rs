use super::probe::Hit;
use super::thin::{clip, thin};
use super::ticks::Ticks;
use super::*;

fn view(chart: &Chart) -> Viewport {
    Viewport::new(chart, chart.home(), Rect::spanning([0.0, 500.0], [0.0, 300.0]))
}

fn bed(x: impl Into<Values>, y: impl Into<Values>) -> Chart {
    Chart::new(Axis::new("Distance", "m"), Axis::new("Bed level", "m")).with(Line::new("bed", x, y))
}

fn ticks(scale: Scale, range: [f64; 2]) -> Ticks {
    Ticks::new(&Ruler { scale, range, ends: [0.0, 400.0] }, 70.0)
}

fn labels(ticks: &Ticks) -> String {
    ticks.major.iter().map(|(_, label)| label.as_str()).collect::<Vec<_>>().join(" ")
}

/// A chart of every kind of layer, filled with the worst numbers that a failed run can give.
pub(crate) fn hostile_chart(random: &mut fastrand::Rng) -> Chart {
    const NUMBERS: [f64; 12] =
        [0.0, 1.0, -1.0, 10.0, 10.0 + 2e-15, 3.7, 1e-320, 1e299, -1e299, f64::MAX, f64::INFINITY, f64::NAN];
    let mut values = |least: usize| -> Vec<f64> {
        (0..random.usize(least..7)).map(|_| NUMBERS[random.usize(..NUMBERS.len())]).collect()
    };
    let mut axis = || {
        let ends = values(2);
        let scale = if ends.len() % 2 == 0 { Scale::Log } else { Scale::Linear };
        Axis { scale, range: (ends.len() > 4).then(|| [ends[0], ends[1]]), ..Axis::new("z", "m") }
    };
    let (x, y, shading) = (axis(), axis(), Shading::Map(ColourMap::Diverging, axis()));
    let v = values(4);
    Chart { equal_aspect: v.len() == 4, ..Chart::new(x, y) }
        .with(Raster {
            x: [v[0], v[1]],
            y: [v[2], v[3]],
            columns: values(0).len(),
            values: values(0).into(),
            shading,
        })
        .with(Area::between("water", values(0), values(0), values(0), Colour::Water))
        .with(Line::new("run", values(0), values(0)).run(1).marker(Marker::Cross))
        .with(Rule::vertical("rule", v[0], Colour::Muted))
        .with(Label::new("label", [v[0], v[3]], Colour::Ink))
}

#[test]
fn ticks_are_round_numbers() {
    assert_eq!(labels(&ticks(Scale::Linear, [0.0, 1000.0])), "0 200 400 600 800 1000");
    assert_eq!(labels(&ticks(Scale::Linear, [-0.25, 0.31])), "−0.2 −0.1 0.0 0.1 0.2 0.3");
    assert_eq!(labels(&ticks(Scale::Log, [-2.2, 1.1])), "10⁻² 10⁻¹ 10⁰ 10¹");
    assert_eq!(labels(&ticks(Scale::Log, [-0.8, 0.8])), "0.2 0.5 1 2 5");
    assert_eq!(labels(&ticks(Scale::Log, [-0.1, 1.8])), "1 2 5 10 20 50");
    assert_eq!(labels(&ticks(Scale::Log, [-1.5, 2.1])), "0.1 1 10 100");
}

#[test]
fn a_tiny_range_moves_its_offset_and_power_into_the_title() {
    let ticks = ticks(Scale::Linear, [10.0 - 1.1e-12, 10.0 + 1.1e-12]);
    assert_eq!(labels(&ticks), "−1.0 −0.5 0.0 0.5 1.0");
    assert_eq!(ticks.relabel(&Axis::new("Level", "m")).title(), "Level − 10 (10⁻¹² m)");
}

#[test]
fn linear_labels_read_back_as_their_positions() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let low = (random.f64() - 0.5) * 10f64.powi(random.i32(-20..20));
        let span = low.abs() * 10f64.powf(2.0 - 14.0 * random.f64());
        let ticks = ticks(Scale::Linear, [low, low + span]);
        let number = |text: &str| text.replace('−', "-").replace(' ', "").parse::<f64>().unwrap_or(0.0);
        let offset = -number(&ticks.offset);
        assert!((2..=9).contains(&ticks.major.len()), "{low} {span} {ticks:?}");
        for (position, label) in &ticks.major {
            let read = offset + number(label) * 10f64.powi(ticks.power);
            assert!(
                (read - position).abs() < 1e-3 * span && label.chars().count() <= 8,
                "{low} {span} {ticks:?}"
            );
        }
    }
}

#[test]
fn ranges_are_finite_and_open_for_any_data() {
    assert_eq!(bed([], []).home(), [[0.0, 1.0]; 2]);
    assert_eq!(bed([0.0, 5.0, 9.0], [10.0, f64::NAN, 10.0]).home(), [[0.0, 9.0], [9.5, 10.5]]);
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..2000 {
        let chart = hostile_chart(&mut random);
        let view = view(&chart);
        for [low, high] in [view.x.range, view.y.range] {
            assert!(low < high && (high - low).is_finite(), "{chart:?}");
        }
    }
}

#[test]
fn thinning_keeps_every_columns_extremes_and_every_gap() {
    let mut random = fastrand::Rng::with_seed(3);
    let x: Vec<f64> = (0..100_000).map(|i| f64::from(i) + 0.5).collect();
    let mut y: Vec<f64> = x.iter().map(|_| random.f64()).collect();
    y[50_100] = f64::NAN;
    let chart = bed([], []).showing([[0.0, 100_000.0], [0.0, 1.0]]);
    let kept = thin(&x, &y, &view(&chart), 1.0);
    assert!(kept.len() <= 4 * 502 && kept.is_sorted() && kept.contains(&50_100));
    for (column, values) in y.chunks(200).enumerate() {
        for pick in [f64::min, f64::max] {
            let thinned = kept.iter().filter(|&i| i / 200 == column).map(|&i| y[i]);
            assert_eq!(thinned.reduce(pick), values.iter().copied().reduce(pick));
        }
    }
    let zoomed = thin(&x, &y, &view(&chart.showing([[100.0, 200.0], [0.0, 1.0]])), 1.0);
    assert!(zoomed.len() < 120 && (99..=200).all(|i| zoomed.contains(&i)));
}

#[test]
fn lines_break_at_gaps_and_end_at_the_frame() {
    let points = [[0.0, 0.0], [4.0, 4.0], [5.0, f64::NAN], [6.0, 2.0], [14.0, 6.0], [14.0, 9.0]];
    let pieces = clip(&points, Rect::spanning([0.0, 10.0], [0.0, 10.0]));
    assert_eq!(pieces, [[[0.0, 0.0], [4.0, 4.0]], [[6.0, 2.0], [10.0, 4.0]]]);
}

#[test]
fn an_equal_aspect_makes_units_equally_long() {
    let view = view(&bed([0.0, 1.0], [0.0, 7.0]).equal_aspect());
    let ([x0, y0], [x1, y1]) = (view.place(0.0, 0.0), view.place(1.0, 1.0));
    assert!(((x1 - x0) - (y0 - y1)).abs() < 1e-9);
}

#[test]
fn the_pointer_reads_lines_markers_and_cells() {
    let shading = Shading::Map(ColourMap::Sequential, Axis::new("Error", "%"));
    let chart = bed([0.0, 10.0], [0.0, 4.0])
        .with(Raster {
            x: [0.0, 10.0],
            y: [0.0, 4.0],
            columns: 2,
            values: [5.0, 6.0, 7.0, 8.0].into(),
            shading,
        })
        .with(Line::points("survey", [1.0, 9.0], [3.0, 3.0], Marker::Ring));
    let view = view(&chart);
    let values: Vec<_> = chart.readings(&view, view.place(2.5, 3.0)).into_iter().map(|it| it.value).collect();
    assert_eq!(values, ["2.5 m", "1 m", "3 m", "7 %"]);
    assert_eq!(chart.hit(&view, view.place(9.1, 3.0)), Some(Hit { layer: 2, index: 1 }));
    assert_eq!(chart.hit(&view, view.place(8.0, 1.0)), Some(Hit { layer: 1, index: 1 }));
}
