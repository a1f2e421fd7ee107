//! Colours as roles, the themes that resolve them, line styles and markers.

pub(crate) type Rgb = [u8; 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Colour {
    /// The run with this index, on Okabe and Ito's palette for colour-blind readers.
    Run(usize),
    /// That run, dimmed because it is out of date.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    Faded(usize),
    /// Text and axes.
    Ink,
    /// The background.
    Paper,
    Grid,
    /// Of lesser interest, such as the bed at the start.
    Muted,
    /// An exact or a refined solution.
    Reference,
    Water,
    Bed,
    Rock,
    /// Arrows of sediment, in a hue that no map has.
    Load,
    Good,
    Warning,
    Danger,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Theme {
    #[default]
    Light,
    Dark,
}

impl Theme {
    pub(crate) fn rgb(self, colour: Colour) -> Rgb {
        const RUNS: [[u32; 2]; 7] = [
            [0x0072b2, 0x56b4e9],
            [0xd55e00, 0xff8a3d],
            [0x009e73, 0x2fd0a2],
            [0xb8569a, 0xe69ac6],
            [0xc98a00, 0xf0e442],
            [0x3fa2dc, 0x8f9bff],
            [0x4d4d4d, 0xd0d0d0],
        ];
        let [light, dark] = match colour {
            Colour::Run(index) => RUNS[index % RUNS.len()],
            Colour::Faded(index) => return mix(self.rgb(Colour::Paper), self.rgb(Colour::Run(index)), 0.45),
            Colour::Ink => [0x1f2328, 0xdfe3e8],
            Colour::Paper => [0xffffff, 0x15181c],
            Colour::Grid => [0xe6e8eb, 0x2a2f36],
            Colour::Muted => [0x80868e, 0x8a919b],
            Colour::Reference => [0x111111, 0xf5f5f5],
            Colour::Water => [0x4a9fdc, 0x3d8fd1],
            Colour::Bed => [0xb98a3e, 0xc9a05a],
            Colour::Rock => [0x4a4a52, 0x9a9aa4],
            Colour::Load => [0xc4109a, 0xff5fd7],
            Colour::Good => [0x1b9e9e, 0x35c2b8],
            Colour::Warning => [0xe0a000, 0xf5c242],
            Colour::Danger => [0xc0262d, 0xff6166],
        };
        unpack(if self == Self::Light { light } else { dark })
    }
}

fn unpack(hex: u32) -> Rgb {
    let [_, red, green, blue] = hex.to_be_bytes();
    [red, green, blue]
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dash {
    Solid,
    Dashed,
    Dotted,
    /// Dashes and dots in turn.
    Chain,
}

impl Dash {
    pub(crate) fn of_run(index: usize) -> Self {
        [Self::Solid, Self::Dashed, Self::Chain, Self::Dotted][index % 4]
    }

    /// Lengths drawn and skipped in turn, in line widths.
    pub(crate) fn pattern(self) -> &'static [f64] {
        match self {
            Self::Solid => &[],
            Self::Dashed => &[4.5, 2.5],
            Self::Dotted => &[1.2, 1.8],
            Self::Chain => &[5.5, 1.8, 1.2, 1.8],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Marker {
    Circle,
    Square,
    Triangle,
    Diamond,
    /// An open circle, for measurements or to single a point out.
    Ring,
    /// Marks a run that diverged.
    Cross,
}

impl Marker {
    pub(crate) fn of_run(index: usize) -> Self {
        [Self::Circle, Self::Square, Self::Triangle, Self::Diamond][index % 4]
    }

    /// The solid shape that covers this one.
    pub(super) fn outline(self) -> Self {
        match self {
            Self::Ring => Self::Circle,
            Self::Cross => Self::Square,
            solid => solid,
        }
    }
}

/// All but the diverging ones change steadily in lightness, so they read in grey and to the colour-blind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ColourMap {
    /// Viridis (van der Walt and Smith).
    Sequential,
    /// Blue through white to red (Brewer).
    Diverging,
    /// Purple through white to orange (Brewer). It diverges where blue would pass for water.
    CutAndFill,
    /// Pale yellow to brown (Brewer).
    Sand,
    /// Pale green to deep blue (Brewer).
    Water,
}

impl ColourMap {
    /// The colour at a fraction of the way along the map; fractions beyond it take the end's.
    pub(crate) fn rgb(self, fraction: f64) -> Rgb {
        let along = if fraction > 0.0 { fraction.min(1.0) } else { 0.0 };
        // Each leaves out ends that would be lost against a white page or a dark one.
        let (gradient, [from, to]) = match self {
            Self::Sequential => (colorous::VIRIDIS, [0.0, 1.0]),
            Self::Diverging => (colorous::RED_BLUE, [0.92, 0.08]),
            Self::CutAndFill => (colorous::PURPLE_ORANGE, [0.08, 0.92]),
            Self::Sand => (colorous::YELLOW_ORANGE_BROWN, [0.08, 1.0]),
            Self::Water => (colorous::YELLOW_GREEN_BLUE, [0.08, 0.95]),
        };
        gradient.eval_continuous(from + along * (to - from)).into_array()
    }
}

/// The colour a `fraction` of the way from one colour to another.
pub(crate) fn mix(from: Rgb, to: Rgb, fraction: f64) -> Rgb {
    [0, 1, 2].map(|i| (f64::from(from[i]) * (1.0 - fraction) + f64::from(to[i]) * fraction + 0.5) as u8)
}
