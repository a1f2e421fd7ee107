//! The linear waves of a bed of five sizes (Stecca et al. 2016, §4.2).

use super::ending;
use super::rivers::Check;
use crate::InputError;

/// Where the eigenvalues put the bed's wave and the four sorting waves after 100 s, and whether each is a crest.
const WAVES: [(f64, f64); 5] = [(2.249, -1.0), (3.555, 1.0), (5.246, 1.0), (7.175, 1.0), (9.524, -1.0)];
/// In metres: half the least distance between two waves.
const SEARCHED: f64 = 0.65;

/// The largest miss of a peak in the bed, over the distance that it should have gone.
fn worst_miss(x: &[f64], rises: &[f64]) -> f64 {
    let miss = |&(place, sign): &(f64, f64)| {
        let near = (1..x.len() - 1).filter(|&cell| (x[cell] - place).abs() < SEARCHED);
        let peak = near.max_by(|&a, &b| (sign * rises[a]).total_cmp(&(sign * rises[b]))).unwrap_or(1);
        // The top of a parabola through three cells.
        let [behind, here, ahead] = [peak - 1, peak, peak + 1].map(|cell| rises[cell]);
        let offset = (0.5 * (behind - ahead) / (behind - 2.0 * here + ahead)).clamp(-1.0, 1.0);
        ((x[peak] + offset * (x[1] - x[0])) / place - 1.0).abs()
    };
    WAVES.iter().map(miss).max_by(f64::total_cmp).unwrap_or(f64::NAN)
}

fn positions(what: &'static str, settings: &[(&str, &str)]) -> Result<Check, InputError> {
    let (frame, rises) = ending("sorting-waves", settings)?;
    let basis = "The eigenvalues put the five peaks in the bed at 2.249, 3.555, 5.246, 7.175 and 9.524 m.";
    Ok(Check { what, found: worst_miss(frame.x(), &rises), accepted: 0.0..=0.02, basis })
}

/// Friction and the patch's own height put the linear solution about 1% off, so the grids are held to each other.
fn order(what: &'static str, settings: &[(&str, &str)]) -> Result<Check, InputError> {
    let start = [("origin", "-1"), ("length", "2.2"), ("end_time", "1.5")];
    let bed = |cells: &str| {
        ending("sorting-waves", &[settings, &start, &[("cells", cells)]].concat()).map(|(_, rises)| rises)
    };
    let gap = |coarse: &[f64], fine: &[f64]| {
        let gaps = coarse.iter().zip(fine.chunks(2)).map(|(one, two)| (one - 0.5 * (two[0] + two[1])).abs());
        gaps.sum::<f64>() / coarse.len() as f64
    };
    let [coarse, middle, fine] = [bed("150")?, bed("300")?, bed("600")?];
    let basis = "From the bed after 1.5 s, on 150, 300 and 600 cells over 2.2 m. Coarser grids give less, as the limiters clip the peaks.";
    Ok(Check {
        what,
        found: (gap(&coarse, &middle) / gap(&middle, &fine)).log2(),
        accepted: 1.75..=2.25,
        basis,
    })
}

fn roe() -> Result<Vec<Check>, InputError> {
    Ok(vec![
        positions("`sorting-waves`, Roe: worst miss of a wave's position", &[])?,
        order("`sorting-waves`, Roe: observed order", &[])?,
    ])
}

fn stecca() -> Result<Vec<Check>, InputError> {
    let scheme = [("scheme", "stecca")];
    Ok(vec![
        positions("`sorting-waves`, Stecca's DOT: worst miss of a wave's position", &scheme)?,
        order("`sorting-waves`, Stecca's DOT: observed order", &scheme)?,
    ])
}

pub(super) fn checks() -> Result<Vec<Check>, InputError> {
    let (roe, stecca) = rayon::join(roe, stecca);
    Ok(roe?.into_iter().chain(stecca?).collect())
}

#[test]
fn roe_places_the_five_waves_and_converges_at_second_order() {
    let checks = roe().unwrap();
    assert!(checks.iter().all(Check::passes), "{}", super::rivers::table(&checks));
}

#[test]
#[ignore = "takes half a minute"]
fn so_does_steccas_scheme() {
    let checks = stecca().unwrap();
    assert!(checks.iter().all(Check::passes), "{}", super::rivers::table(&checks));
}
