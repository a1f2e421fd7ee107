//! The benchmarks in two dimensions.

use super::{
    Figure, edited, error_against, extrapolated_seconds, nanoseconds_a_cell_step, quickest,
    resident_megabytes, stepped,
};
use crate::{InputError, Report, Scenario, Simulation};

fn on_threads<T: Send>(
    threads: usize,
    work: impl FnOnce() -> Result<T, InputError> + Send,
) -> Result<T, InputError> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| InputError::new("the benchmark", error, "Close other programs."))?.install(work)
}

fn explicit(scenario: &Scenario, threads: usize, steps: u64) -> Result<Report, InputError> {
    on_threads(threads, || quickest(3, [(scenario, steps)]).map(|[report]| report))
}

pub(super) fn figures() -> Result<Vec<Figure>, InputError> {
    let dune = |settings: &str| edited("dune-2d-slow", settings);
    let (fine, finest) =
        (dune("cells=11400 time=explicit cfl=0.8")?, dune("cells=114000 time=explicit cfl=0.8")?);
    let (alone, shared) = (explicit(&fine, 1, 150)?, explicit(&fine, 2, 150)?);
    let side_by_side = std::thread::scope(|scope| {
        let other = scope.spawn(|| explicit(&fine, 1, 150));
        explicit(&fine, 1, 150).and_then(|own| {
            Ok(other.join().map_or(Ok(own.clone()), |other| other)?.solver_seconds.max(own.solver_seconds))
        })
    })?;
    let large = explicit(&finest, 1, 20)?;

    let implicit = dune("cells=11400 time=implicit cfl=1e4 corrections=3")?;
    let memory = on_threads(1, || {
        let mut run = Simulation::start(&implicit, 0)?;
        stepped(&mut run, 10).map(|_| resident_megabytes())
    })?;
    let reference = dune("cells=11400 time=implicit cfl=2000 corrections=3")?;
    let (error, long) = on_threads(1, || error_against(&implicit, &reference))?;
    let [class] = quickest(1, [(&dune("")?, u64::MAX)])?;

    let (each, whole) = (nanoseconds_a_cell_step(&alone), extrapolated_seconds(&alone, fine.end_time()));
    let mut figures = vec![
        Figure::new("2D second-order explicit Roe, 11,400 nodes, one thread", each, "ns a node-step"),
        Figure::new(
            "Ten times the nodes, for each step",
            nanoseconds_a_cell_step(&large) * 10.0 / each,
            "times",
        ),
        Figure::new("Two threads", alone.solver_seconds / shared.solver_seconds, "times one"),
        Figure::new(
            "Two independent runs at once, the ceiling",
            2.0 * alone.solver_seconds / side_by_side,
            "times one",
        ),
        Figure::new("dune-2d-slow explicit, 11,400 nodes, extrapolated from 150 steps", whole, "s"),
        Figure::new(
            "  implicit at CFL 10,000 with 3 corrections",
            whole / long.solver_seconds,
            "times quicker",
        ),
        Figure::new("  its error against CFL 2000", 100.0 * error, "%"),
    ];
    figures.extend(memory.map(|memory| Figure::new("  the whole process's memory", memory, "MB")));
    figures.push(Figure::new("dune-2d-slow as it comes, 2,900 nodes", class.solver_seconds, "s"));
    Ok(figures)
}
