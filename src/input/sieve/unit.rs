//! The units in which sieves are named.

/// ASTM E11: each sieve's number, and its opening in millimetres.
#[rustfmt::skip]
const US_SIEVES: [(f64, f64); 33] = [
    (3.5, 5.6), (4.0, 4.75), (5.0, 4.0), (6.0, 3.35), (7.0, 2.8), (8.0, 2.36), (10.0, 2.0), (12.0, 1.7),
    (14.0, 1.4), (16.0, 1.18), (18.0, 1.0), (20.0, 0.85), (25.0, 0.71), (30.0, 0.6), (35.0, 0.5), (40.0, 0.425),
    (45.0, 0.355), (50.0, 0.3), (60.0, 0.25), (70.0, 0.212), (80.0, 0.18), (100.0, 0.15), (120.0, 0.125),
    (140.0, 0.106), (170.0, 0.09), (200.0, 0.075), (230.0, 0.063), (270.0, 0.053), (325.0, 0.045),
    (400.0, 0.038), (450.0, 0.032), (500.0, 0.025), (635.0, 0.02),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SizeUnit {
    Millimetre,
    Micrometre,
    Centimetre,
    Metre,
    /// −log₂ of the millimetres.
    Phi,
    /// log₂ of the millimetres.
    Psi,
    Inch,
    UsSieve,
}

impl SizeUnit {
    /// Each with its spellings, of which the first is the one to show.
    pub const ALL: [(Self, &str); 8] = [
        (Self::Millimetre, "mm millimetre millimetres millimeter millimeters"),
        (Self::Micrometre, "µm μm um micron microns micrometre micrometres micrometer micrometers"),
        (Self::Centimetre, "cm"),
        (Self::Metre, "m metre metres meter meters"),
        (Self::Phi, "φ ϕ phi"),
        (Self::Psi, "ψ psi"),
        (Self::Inch, "in inch inches \" ″ ” ''"),
        (Self::UsSieve, "US-sieve us-sieve mesh"),
    ];

    pub fn named(word: &str) -> Option<Self> {
        let is_it = |(_, spellings): &&(Self, &str)| spellings.split(' ').any(|known| known == word);
        Self::ALL.iter().find(is_it).map(|(unit, _)| *unit)
    }

    pub fn symbol(self) -> &'static str {
        Self::ALL[self as usize].1.split(' ').next().unwrap_or_default()
    }

    /// `None` for a number that no sieve has.
    pub(super) fn metres(self, value: f64) -> Option<f64> {
        Some(match self {
            Self::Millimetre => 1e-3 * value,
            Self::Micrometre => 1e-6 * value,
            Self::Centimetre => 1e-2 * value,
            Self::Metre => value,
            Self::Phi => 1e-3 * (-value).exp2(),
            Self::Psi => 1e-3 * value.exp2(),
            Self::Inch => 0.0254 * value,
            Self::UsSieve => 1e-3 * US_SIEVES.iter().find(|sieve| sieve.0 == value)?.1,
        })
    }
}
