use super::friction::Manning;
use super::sediment::{Grass, MeyerPeterMuller, Power, Smart, Wu};
use super::*;

fn grass(ag: f64, porosity: f64) -> Physics {
    let law = Law::Grass(Grass { ag, exponent: 3.0 });
    Physics::new(9.81, &Friction::None, &Sediment { law, porosity, ..Sediment::default() })
}

fn sand(law: Law) -> Physics {
    let sediment = Sediment { law, grain_size: 5e-4, ..Sediment::default() };
    Physics::new(9.81, &Friction::Manning(Manning { n: 0.02 }), &sediment)
}

pub(super) fn every_law() -> Vec<Law> {
    vec![
        Law::Grass(Grass::default()),
        Law::Grass(Grass { ag: 0.01, exponent: 2.5 }),
        Law::Power(Power::default()),
        Law::MeyerPeterMuller(MeyerPeterMuller::default()),
        Law::FernandezLuque,
        Law::AshidaMichiue,
        Law::VanRijn,
        Law::EngelundHansen,
        Law::Wu(Wu { suspended: true }),
        Law::Smart(Smart::default()),
        Law::CamenenLarson,
    ]
}

#[test]
fn loads_match_the_formulas_of_wu_2008() {
    let load = |law| sand(law).load(1.0, 1.0);
    let printed = |value: f64| format!("{value:.4e}");
    let bed_load = load(Law::Wu(Wu { suspended: false }));
    assert_eq!(printed(load(Law::MeyerPeterMuller(MeyerPeterMuller::default()))), "2.0147e-5");
    assert_eq!(printed(bed_load), "2.6789e-5");
    assert_eq!(printed(load(Law::Wu(Wu { suspended: true })) - bed_load), "1.3630e-5");
    assert_eq!(printed(load(Law::EngelundHansen)), "9.3818e-5");
}

/// Worked out apart from this code, for each piece of his Shields curve. Only the last has T above 3.
#[test]
fn van_rijn_has_his_own_threshold_and_both_branches() {
    for (grain_size, speed, load) in [
        (1.5e-4, 0.5, "6.2921e-7"),
        (3e-4, 0.5, "1.2119e-6"),
        (5e-4, 0.6, "4.0463e-6"),
        (1.5e-3, 1.0, "1.5098e-5"),
        (8e-3, 2.0, "5.6855e-5"),
        (5e-4, 1.0, "3.8186e-5"),
    ] {
        let sediment = Sediment { law: Law::VanRijn, grain_size, ..Sediment::default() };
        let physics = Physics::new(9.81, &Friction::Manning(Manning { n: 0.02 }), &sediment);
        assert_eq!(format!("{:.4e}", physics.load(1.0, speed)), load);
    }
    let physics = sand(Law::VanRijn);
    assert!((600..800).map(|speed| physics.load(1.0, f64::from(speed) / 1e3)).is_sorted());
}

/// From their own form, 17 θ^1.5 (1 − θc/θ)(1 − √(θc/θ)) with θc = 0.05.
#[test]
fn ashida_michiue_matches_its_first_form() {
    assert_eq!(format!("{:.4e}", sand(Law::AshidaMichiue).load(1.0, 1.0)), "1.5718e-4");
}

#[test]
fn a_law_beyond_its_grain_sizes_says_so() {
    let warning = |law, grain_size| Sediment { law, grain_size, ..Sediment::default() }.range_warning();
    assert!(warning(Law::VanRijn, 0.02).unwrap().contains("0.2 to 2 mm, and 20 mm"));
    assert!(warning(Law::MeyerPeterMuller(MeyerPeterMuller::default()), 2e-4).unwrap().contains("van-rijn"));
    for law in every_law() {
        assert_eq!(warning(law.clone(), 1e-3), None);
        assert_eq!(warning(law.clone(), 1e-5).is_some(), law.uses_stress());
    }
}

/// Barzgaran et al. (2019) write these laws as A_g u³ with A_g = K0 K1. Their K1 for Smart lacks the
/// 1/√g that makes it dimensionless.
#[test]
fn loads_match_their_grass_forms() {
    let (depth, u, n): (f64, f64, f64) = (0.7, 1.3, 0.02);
    let shields = n * n * u * u / (1.65 * 5e-4 * depth.cbrt());
    let slope = n * n * u * u / depth.powf(4.0 / 3.0);
    let k0 = 9.81_f64.sqrt() * n.powi(3) / (1.65 * depth.sqrt());
    for (law, k1) in [
        (
            Law::MeyerPeterMuller(MeyerPeterMuller { ripple_factor: false, ..Default::default() }),
            8.0 * (1.0 - 0.047 / shields).powf(1.5),
        ),
        (Law::FernandezLuque, 5.7 * (1.0 - 0.04 / shields).powf(1.5)),
        (Law::CamenenLarson, 12.0 * (-4.5 * 0.04 / shields).exp()),
        (
            Law::Smart(Smart { spread: 3.0 }),
            4.0 * 3_f64.powf(0.2) * slope.powf(0.6) * depth.powf(1.0 / 6.0) * (1.0 - 0.047 / shields)
                / (n * 9.81_f64.sqrt()),
        ),
    ] {
        let ratio = sand(law.clone()).load(depth, u) / (k0 * k1 * u.powi(3));
        assert!((ratio - 1.0).abs() < 1e-12, "{law:?}: {ratio}");
    }
}

#[test]
fn every_law_rests_reverses_and_differentiates() {
    let mut random = fastrand::Rng::with_seed(1);
    for law in every_law() {
        let physics = sand(law.clone());
        for depth in [0.0, 1e-9, 1.0] {
            let rest = physics.bed_flux(depth, 0.0);
            assert!(rest.value == 0.0 && rest.by_depth == 0.0 && rest.by_velocity.abs() < 1e-20, "{law:?}");
        }
        for _ in 0..50 {
            let (depth, u) = (0.05 + 5.0 * random.f64(), 0.8 + 2.0 * random.f64());
            let flux = physics.bed_flux(depth, u);
            assert!(flux.value > 0.0 && physics.bed_flux(depth, -u).value == -flux.value, "{law:?}");
            let at = |depth, u| physics.load(depth, u) * physics.bulking;
            let by_depth = (at(depth + 1e-6, u) - at(depth - 1e-6, u)) / 2e-6;
            let by_velocity = (at(depth, u + 1e-6) - at(depth, u - 1e-6)) / 2e-6;
            assert!((flux.by_depth - by_depth).abs() < 1e-6 * flux.value / depth, "{law:?}");
            assert!((flux.by_velocity / by_velocity - 1.0).abs() < 1e-6, "{law:?}");
        }
    }
}

#[test]
fn the_sign_matrix_flips_exactly_the_leftward_eigenvectors() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..2000 {
        let mut physics = grass(10_f64.powf(-4.0 * random.f64()), 0.4);
        let depth = 10_f64.powf(2.0 * random.f64() - 1.0);
        let froude = 6.0 * random.f64() - 3.0;
        let u = froude * (9.81 * depth).sqrt();
        if froude.abs() < 0.5 {
            let factor = Acceleration::Masspeed.safe_factor(&physics.waves(depth, u), 0.05).unwrap();
            physics.factors = Acceleration::Masspeed.factors(factor.min(100.0));
        }
        let waves = physics.waves(depth, u);
        for speed in waves.eigenvalues().unwrap() {
            let q = speed / waves.factors.water;
            let vector = [1.0, q, ((speed - 2.0 * waves.u) * q - waves.c2 + waves.u * waves.u) / waves.c2];
            let (product, signed) = (waves.times(vector), waves.sign(&waves.speeds(), vector));
            let size = vector.iter().map(|part| part.abs()).sum::<f64>();
            for k in 0..3 {
                assert!((product[k] - speed * vector[k]).abs() < 1e-8 * size * (1.0 + speed.abs()));
                assert!((signed[k] - speed.signum() * vector[k]).abs() < 1e-8 * size, "Fr = {froude}");
            }
        }
    }
}

/// The crest of the long hump of Carraro's thesis, Table 4.1, whose factors fit a porosity of zero.
#[test]
fn safe_factors_match_carraro() {
    let waves = grass(0.005, 0.0).waves(2.0, 1.0);
    for (tolerance, morfac, masspeed) in [(0.05, 7.1, 13_049.0), (0.01, 2.2, 2985.0), (0.001, 1.1, 304.0)] {
        for (method, printed) in [(Acceleration::Morfac, morfac), (Acceleration::Masspeed, masspeed)] {
            let factor = method.safe_factor(&waves, tolerance).unwrap();
            assert!((factor / printed - 1.0).abs() < 0.03, "{method:?} at {tolerance}: {factor}");
            let sped = Waves { factors: method.factors(factor), ..waves }.bed_speed();
            assert!(((sped / (factor * waves.bed_speed()) - 1.0).abs() - tolerance).abs() < 1e-9);
        }
    }
    assert_eq!(Acceleration::Masspeed.safe_factor(&grass(0.005, 0.0).waves(2.0, 0.0), 0.01), None);
}

#[test]
fn masspeed_loses_hyperbolicity_in_supercritical_flow() {
    let mut physics = grass(0.005, 0.4);
    assert!(physics.waves(0.1, 2.0).eigenvalues().is_some());
    physics.factors = Acceleration::Masspeed.factors(100.0);
    assert!(physics.waves(0.1, 2.0).eigenvalues().is_none());
}

#[test]
fn the_short_path_of_the_cubic_law_agrees_with_the_general_one() {
    let [short, general] = [3.0, 3.0 + 1e-12].map(|exponent| sand(Law::Grass(Grass { ag: 0.3, exponent })));
    for (u, v) in [(1.3, 0.0), (-0.7, 2.0), (0.0, -1.0), (0.0, 0.0)] {
        let parts = |physics: &Physics| {
            let fluxes = [physics.bed_flux(2.0, u), physics.oblique_bed_flux(2.0, u, v)];
            let [along, oblique] = fluxes.map(|flux| [flux.value, flux.by_depth, flux.by_velocity]);
            [&along[..], &oblique, &[physics.load(2.0, u)]].concat()
        };
        let (short, general) = (parts(&short), parts(&general));
        assert!(short.iter().zip(&general).all(|(a, b)| (a - b).abs() < 1e-10), "{short:?}, {general:?}");
    }
}

#[test]
fn wave_speeds_stay_of_the_flows_size_when_the_system_is_not_hyperbolic() {
    let mut random = fastrand::Rng::with_seed(11);
    for _ in 0..20_000 {
        let (u, psi_h, psi_q) = (3.0 * random.f64(), 4.0 * random.f64() - 2.0, random.f64());
        let waves = Waves { u, c2: 0.01 + random.f64(), psi_h, psi_q, factors: Factors::NONE };
        assert!(waves.speeds().fastest() < 25.0, "{u} {} {psi_h} {psi_q}", waves.c2);
    }
}
