//! A run's report as JSON.

use crate::base::files;
use crate::scenario::json;
use crate::scenario::measurement::Measurement;
use crate::solver::simulation::watch::Score;
use crate::{Budget, InputError, Report, Scenario};
use serde_json::{Value, json};
use std::path::Path;

/// Saves the report of the run numbered `index`, with its score by each measurement.
pub(crate) fn save(
    path: &Path,
    scenario: &Scenario,
    index: usize,
    report: &Report,
    scores: &[Option<Score>],
) -> Result<(), InputError> {
    let work = report.work;
    let mut summary = json!({
        "scenario": scenario.name,
        "run": scenario.runs[index].name,
        "status": report.status,
        "failure": report.failure.as_ref().map(|failure| json!({ "cause": failure.cause, "remedy": failure.remedy })),
        "cells": report.cells,
        "steps": report.steps,
        "bed_time": report.bed_time,
        "flow_time": report.flow_time,
        "factor": report.factor,
        "dt": report.dt,
        "water_courant": report.water_courant,
        "bed_courant": report.bed_courant,
        "solver_seconds": report.solver_seconds,
        "cpu_seconds": report.cpu_seconds,
        "work": {
            "rejected_steps": work.rejected,
            "explicit_steps": work.explicit_steps,
            "evaluations": work.evaluations,
            "jacobians": work.jacobians,
            "solves": work.solves,
            "iterations": work.iterations,
            "sparse_factorisations": work.factorisations,
        },
    });
    for (total, budget) in &report.budgets {
        summary[format!("{}_budget_error", total.name)] = budget.error.into();
        summary[format!("{}_budget", total.name)] = volumes(*budget);
    }
    if let Some(grading) = &scenario.problem.sediment.grading {
        let budgets = &report.fraction_budgets;
        summary["sorting_courant"] = report.sorting_courant.into();
        summary["fraction_budget_error"] = budgets.iter().map(|it| it.error).max_by(f64::total_cmp).into();
        summary["fraction_budgets"] = grading.sizes.iter().zip(budgets).map(of_class).collect();
    }
    summary["measurements"] = scenario.measurements.iter().zip(scores).map(scored).collect();
    summary["warnings"] = json!(report.warnings);
    files::write(path, json::format(&summary))
}

fn volumes(budget: Budget) -> Value {
    json!({ "entered": budget.entered, "left": budget.left, "stored": budget.stored, "moved": budget.moved })
}

fn of_class((&size, &budget): (&f64, &Budget)) -> Value {
    let mut entry = volumes(budget);
    entry["size"] = size.into();
    entry["error"] = budget.error.into();
    entry
}

fn scored((measurement, score): (&Measurement, &Option<Score>)) -> Value {
    json!({
        "name": measurement.name,
        "quantity": measurement.quantity,
        "points": score.map_or(0, |score| score.points),
        "rms_error": score.map(|score| score.rms),
        "bias": score.map(|score| score.bias),
        "brier_skill_score": score.and_then(|score| score.skill),
    })
}
