//! From a few clicked points to a river that runs. All but its shape is made up from its width.

use crate::base::units::{digits, millimetres};
use crate::math::mesh::{Course, Polygon, Ring, signed_area};
use crate::output::chart::{between, distance};
use crate::{InputError, Scenario};
use serde_json::{Value, json};

const GRAVITY: f64 = 9.81;
/// A wider river would grow bars of its own, which hide those of its bends.
const WIDTH_IN_DEPTHS: f64 = 18.0;
const FROUDE: f64 = 0.35;
const DRAG: f64 = 0.004;
/// Thrice the threshold, so that the grains still move on a bar.
const SHIELDS: f64 = 0.15;
/// The straight pieces of a bank, as it is drawn.
const PIECES: usize = 240;

type Place = [f64; 2];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Stroke {
    #[default]
    CentreLine,
    /// Its first side is the inlet.
    Outline,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Drawing {
    pub stroke: Stroke,
    pub points: Vec<Place>,
    /// Of a centre line. `None` suits its length and its bends.
    pub width: Option<f64>,
    /// The side of an outline. `None` is the furthest from the inlet.
    pub outlet: Option<usize>,
}

pub(super) fn rounded(value: f64, count: usize) -> f64 {
    digits(value, count).parse().unwrap_or(value)
}

/// Uniform flow over a gravel bed that moves.
struct Regime {
    depth: f64,
    /// For each metre of width.
    discharge: f64,
    slope: f64,
    manning: f64,
    grain: f64,
}

impl Regime {
    fn of(width: f64) -> Self {
        let depth = rounded((width / WIDTH_IN_DEPTHS).clamp(0.3, 8.0), 2);
        let slope = rounded(DRAG * FROUDE * FROUDE, 1);
        let manning = rounded((DRAG * depth.cbrt() / GRAVITY).sqrt(), 2);
        let discharge = rounded(depth.powf(5.0 / 3.0) * slope.sqrt() / manning, 3);
        Self { depth, discharge, slope, manning, grain: rounded(depth * slope / (1.65 * SHIELDS), 2) }
    }

    /// A few times what the cross slope needs to spread Meyer-Peter and Müller's load over the width.
    fn end_time(&self, width: f64) -> f64 {
        let load = 8.0 * (SHIELDS - 0.047).powf(1.5) * (1.65 * GRAVITY * self.grain.powi(3)).sqrt();
        rounded(0.08 * width * width / load, 1)
    }
}

/// What a centre line and an outline each give to the problem.
struct Ground {
    plan: Value,
    bed: Value,
    nodes: f64,
}

impl Drawing {
    pub fn is_enough(&self) -> bool {
        self.points.len() >= if self.stroke == Stroke::CentreLine { 2 } else { 4 }
    }

    /// The smooth line through the points, or a line so far to its left.
    pub fn line(&self, across: f64) -> Vec<Place> {
        let Ok(course) = Course::through(&self.points) else { return Vec::new() };
        let step = course.length() / PIECES as f64;
        (0..=PIECES).map(|piece| course.place([piece as f64 * step, across])).collect()
    }

    /// Down the left bank and back up the right one.
    pub fn banks(&self) -> Vec<Place> {
        let half = 0.5 * self.width();
        self.line(half).into_iter().chain(self.line(-half).into_iter().rev()).collect()
    }

    /// That of an outline is its narrowest of the inlet, the outlet and the mean between them.
    pub fn width(&self) -> f64 {
        if self.stroke == Stroke::Outline {
            let area: f64 = (0..self.points.len())
                .map(|side| self.side(side))
                .map(|[from, to]| signed_area([self.points[0], from, to]))
                .sum();
            let ends = [0, self.outlet()].map(|side| self.side(side)).map(|[from, to]| distance(from, to));
            let mean = area.abs() / distance(self.middle(0), self.middle(self.outlet()));
            return ends[0].min(ends[1]).min(mean);
        }
        self.width.unwrap_or_else(|| {
            let line = self.line(0.0);
            let length: f64 = line.windows(2).map(|pair| distance(pair[0], pair[1])).sum();
            let radius = |three: &[Place]| {
                let [a, b, c] = [three[0], three[1], three[2]];
                distance(a, b) * distance(b, c) * distance(a, c) / (4.0 * signed_area([a, b, c]).abs())
            };
            let tightest = line.windows(3).map(radius).fold(f64::INFINITY, f64::min);
            rounded((length / 14.0).min(tightest / 1.5).max(length / 60.0), 2)
        })
    }

    pub fn side(&self, side: usize) -> [Place; 2] {
        [side, side + 1].map(|corner| self.points[corner % self.points.len()])
    }

    pub fn middle(&self, side: usize) -> Place {
        let [from, to] = self.side(side);
        between(from, to, 0.5)
    }

    /// The sides that do not touch the inlet.
    pub fn possible_outlets(&self) -> std::ops::Range<usize> {
        2..self.points.len().saturating_sub(1)
    }

    pub fn outlet(&self) -> usize {
        let away = |&side: &usize| distance(self.middle(0), self.middle(side));
        let furthest = || self.possible_outlets().max_by(|a, b| away(a).total_cmp(&away(b)));
        self.outlet.filter(|side| self.possible_outlets().contains(side)).or_else(furthest).unwrap_or(0)
    }

    fn along_the_line(&self, width: f64, slope: f64) -> Result<Ground, InputError> {
        let length = Course::through(&self.points)?.length();
        Ok(Ground {
            plan: json!({ "mesh": { "kind": "centre-line", "points": self.points, "width": width } }),
            bed: json!({ "kind": "plane", "level": rounded(slope * length, 4), "slope": slope }),
            // About seven rows of nodes from bank to bank.
            nodes: (50.0 * length / width).clamp(800.0, 3000.0),
        })
    }

    fn within_the_outline(&self, slope: f64) -> Ground {
        let name = |side| match side {
            0 => "inlet",
            _ if side == self.outlet() => "outlet",
            _ => "bank",
        };
        let sides: Vec<_> = (0..self.points.len()).map(name).collect();
        let (from, to) = (self.middle(0), self.middle(self.outlet()));
        let [by_x, by_y] = [0, 1].map(|k| rounded(slope * (from[k] - to[k]) / distance(from, to), 3));
        let level = rounded(-by_x * to[0] - by_y * to[1], 4);
        let expression = format!("{level} + {by_x}*x + {by_y}*y").replace("+ -", "- ");
        Ground {
            plan: json!({
                "mesh": { "kind": "polygon", "outline": { "corners": self.points, "sides": sides } },
                "direction": (-by_y).atan2(-by_x).to_degrees().round(),
                "inlet": "inlet",
                "outlet": "outlet",
            }),
            bed: json!({ "kind": "formula", "expression": expression }),
            nodes: 1000.0,
        }
    }

    /// A checked scenario, whose description says what was made up. It needs [`Self::is_enough`].
    pub fn river(&self) -> Result<Scenario, InputError> {
        let width = self.width();
        let regime = Regime::of(width);
        let Regime { depth, discharge, slope, manning, grain } = regime;
        let is_line = self.stroke == Stroke::CentreLine;
        let Ground { plan, bed, nodes } = if is_line {
            self.along_the_line(width, slope)?
        } else {
            // Before its area is used, which is no area if its sides cross.
            meshed(self.points.clone())?;
            self.within_the_outline(slope)
        };
        let inflow = rounded(discharge * width, 3);
        let description = format!(
            "Made up to suit a width of {} m: {inflow} m³/s, {depth} m deep at the outlet, a slope of {slope}, \
             Manning's n of {manning}, and grains of {} that the spiral flow and the cross slope turn.",
            digits(width, 2),
            millimetres(grain)
        );
        let scenario = Scenario::from_fields(json!({
            "name": "A drawn river",
            "description": description,
            "view": if is_line { "plan:dz, dz" } else { "plan:dz" },
            "problem": {
                "cells": rounded(nodes, 2) as usize,
                "end_time": regime.end_time(width),
                "plan": plan,
                "bed": bed,
                "water": { "kind": "depth", "depth": depth, "discharge": if is_line { discharge } else { 0.0 } },
                // Along a centre line the flow starts all but steady.
                "steady_start": !is_line,
                "friction": { "kind": "manning", "n": manning },
                "sediment": {
                    "law": { "kind": "meyer-peter-muller", "ripple_factor": false },
                    "grain_size": grain,
                    "slope_effect": {},
                    "secondary_flow": {},
                },
                "left": { "flow": { "kind": "total-inflow", "discharge": { "kind": "constant", "value": inflow } } },
                "right": { "flow": { "kind": "level", "level": { "kind": "constant", "value": depth } } },
            },
            "runs": [{ "name": "implicit", "time": "implicit", "tolerance": 0.02 }],
        }))?;
        scenario.check()?;
        if is_line && meshed(self.banks()).is_err() {
            return Err(InputError::new("river", "runs into itself", "Move its loops apart, or narrow it."));
        }
        Ok(scenario)
    }
}

fn meshed(corners: Vec<Place>) -> Result<(), InputError> {
    Polygon { outline: Ring { corners, sides: Vec::new() }, holes: Vec::new() }.triangulate(100).map(drop)
}
