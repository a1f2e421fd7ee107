//! Symbols with a subscript. Text holds them as `A_g`, and whatever draws it lowers the subscript.

/// Only these are symbols, so that a user's file or column keeps its underscores.
const SYMBOLS: [&str; 10] = ["A_g", "M_s", "M_w", "q_s", "q_x", "q_y", "d_50", "d_90", "θ_c", "τ_b"];

/// The size of a subscript and how far it is lowered, as shares of the size of the text.
pub(crate) const SUBSCRIPT_SIZE: f64 = 0.76;
pub(crate) const SUBSCRIPT_DROP: f64 = 0.2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Piece<'a> {
    Plain(&'a str),
    Subscript(&'a str),
}

/// The text cut at its subscripts, without their underscores.
pub(crate) fn pieces(text: &str) -> Vec<Piece<'_>> {
    let is_in_a_name = |sign: char| sign.is_alphabetic() || sign.is_ascii_digit() || sign == '_';
    let (mut pieces, mut done) = (Vec::new(), 0);
    for (bar, _) in text.match_indices('_') {
        let found = SYMBOLS.iter().find_map(|symbol| {
            let (base, subscript) = symbol.split_once('_')?;
            let (before, after) = (text[..bar].strip_suffix(base)?, text[bar + 1..].strip_prefix(subscript)?);
            let is_a_file = after.strip_prefix('.').is_some_and(|rest| rest.starts_with(is_in_a_name));
            (!before.ends_with(is_in_a_name) && !after.starts_with(is_in_a_name) && !is_a_file)
                .then_some(subscript)
        });
        if let Some(subscript) = found {
            pieces.extend([Piece::Plain(&text[done..bar]), Piece::Subscript(subscript)]);
            done = bar + 1 + subscript.len();
        }
    }
    pieces.push(Piece::Plain(&text[done..]));
    pieces
}

#[cfg(test)]
mod tests {
    use super::Piece::{Plain, Subscript};
    use super::pieces;

    #[test]
    fn symbols_are_cut_and_names_are_left_whole() {
        assert_eq!(
            pieces("1/A_g² θ_c."),
            [Plain("1/A"), Subscript("g"), Plain("² θ"), Subscript("c"), Plain(".")]
        );
        for name in ["end_time", "z_ft", "A_g.csv", "DATA_g", "A_gauge", "run_A_g", "_", ""] {
            assert_eq!(pieces(name), [Plain(name)]);
        }
    }
}
