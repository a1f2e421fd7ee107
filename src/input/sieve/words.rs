//! What the headings of a sieve analysis say. A word that ends in `*` stands for all that begin so.

use super::unit::SizeUnit;

pub(super) const SIZE: &str = "sieve* size* diam* grain* particle* opening* aperture* mesh screen* class \
    korn* sieb* masche* durchmesser* tamis* diamètre* ouverture* taille tamiz* abertura* tamaño zeef* setacci*";
pub(super) const PAN: &str = "pan tray receiver bottom base rest schale auffang* boden fond fondo bodem";
/// These name the pan's grains, but also a line of the sums below a table.
pub(super) const FINES: &str = "fines silt clay mud schluff feinanteil* finos";
/// The fines that were rinsed out before the sieving, unless the row is a weighing at some stage of that.
pub(super) const WASHED: &str = "wash* abschlämm* lavado lavage";
pub(super) const STAGE: &str = "before after dry vor nach antes después avant après";
pub(super) const WHOLE_SAMPLE: &str = "total initial original dry sample specimen trocken* sèche seco";
/// Columns beside a curve that hold no sample.
pub(super) const ASIDE: &str = "spec specs specification* limit* tolerance* sollwert* grenz*";
pub(super) const TOTAL: &str = "total* sum summe gesamt* somme suma totaal totale σ";
pub(super) const PASSING: &str = "pass* finer undersize smaller durchgang* siebdurchgang* feiner tamisat* \
    pasa pasante doorval";
pub(super) const RETAINED: &str = "retain* ret rückstand* rueckstand* siebrückstand* refus retenido* \
    trattenuto zeefrest";
pub(super) const COARSER: &str = "coarser oversize larger gröber";
pub(super) const CUMULATIVE: &str = "cum* accum* acum* kum* summen*";
pub(super) const MASS: &str = "mass* weight* wt g kg gram* lb lbs gewicht* poids peso masa count*";
pub(super) const PERCENT: &str = "% percent* pct perc pc cent prozent* pourcent* porcent*";
const SHARE: &str = "fraction* share* proportion* frequency distribution anteil* per by of on than the each \
    individual soil dry summe que qui de du des";
/// Weighings that are only steps on the way to the mass on a sieve.
pub(super) const TARE: &str = "tare tara empty gross brutto leer + plus";
const VESSEL: &str = "sieve sieb tamis tamiz tare tara";
pub(super) const LOWER: &str = "lower low min minimum from von untere*";
pub(super) const UPPER: &str = "upper high max maximum to bis obere*";
pub(super) const MIDDLE: &str = "mid* mean centre center representative mittel* mittlere*";
pub(super) const SAMPLE: &str = "sample* specimen site probe* échantillon muestra monster";
const NUMBER: &str = "no nr number # astm us";

/// In lower case. The signs that mean something are words of their own.
pub(super) fn split(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (letter, before) in text.chars().zip(" ".chars().chain(text.chars())) {
        match letter {
            '%' | '+' | '#' | '&' => spaced.extend([' ', letter, ' ']),
            _ if !letter.is_alphanumeric() => spaced.push(' '),
            _ => {
                spaced.extend((letter.is_uppercase() && before.is_lowercase()).then_some(' '));
                spaced.extend(letter.to_lowercase());
            }
        }
    }
    spaced.split_whitespace().map(String::from).collect()
}

fn is_in(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known.strip_suffix('*').map_or(known == word, |stem| word.starts_with(stem)))
}

pub(super) fn mentions(text: &str, list: &str) -> bool {
    split(text).iter().any(|word| is_in(word, list))
}

/// Whether a word says how the grains were counted, and not which sample they are.
pub(super) fn is_about_amounts(word: &str) -> bool {
    [PASSING, RETAINED, COARSER, CUMULATIVE, MASS, PERCENT, SHARE].iter().any(|list| is_in(word, list))
}

pub(super) fn is_weighed(heading: &str) -> bool {
    // "Weight %" is a share, and "g or %" is right as a mass either way.
    mentions(heading, MASS) && (!mentions(heading, PERCENT) || mentions(heading, "or"))
}

/// Whether a heading is that of a sieve weighed with its grains.
pub(super) fn is_gross(heading: &str) -> bool {
    mentions(heading, "gross brutto + plus")
        || mentions(heading, VESSEL) && mentions(heading, MASS) && mentions(heading, "and with & und mit")
}

/// Whether it is that of an empty sieve.
pub(super) fn is_tare(heading: &str) -> bool {
    let is_vessel = |word: &String| [VESSEL, MASS, "of the"].iter().any(|list| is_in(word, list));
    let is_only_vessel =
        mentions(heading, VESSEL) && mentions(heading, MASS) && split(heading).iter().all(is_vessel);
    !is_gross(heading) && (mentions(heading, TARE) || is_only_vessel)
}

/// Whether it only counts the rows.
pub(super) fn is_a_count(heading: &str) -> bool {
    !heading.is_empty()
        && split(heading).iter().all(|word| is_in(word, NUMBER) || is_in(word, "s sl sr index"))
}

pub(super) fn unit_in(heading: &str) -> Option<SizeUnit> {
    // Most often "in" is no inch.
    let is_inch = ["(in)", "[in]", "in.", ", in", "_in"].iter().any(|it| heading.to_lowercase().contains(it));
    let mut words = split(heading).into_iter().rev().enumerate();
    let unit = words
        .find_map(|(back, word)| SizeUnit::named(&word).filter(|_| word != "in" || is_inch || back == 0));
    let is_numbered = mentions(heading, SIZE) && mentions(heading, NUMBER);
    match unit {
        // A mesh's size may as well be a length.
        Some(SizeUnit::UsSieve) if mentions(heading, "size* width opening*") => None,
        // Under "in. or No.", the inches are the ones with a mark.
        Some(SizeUnit::Inch) if is_numbered && mentions(heading, "no number #") => Some(SizeUnit::UsSieve),
        unit => unit.or(is_numbered.then_some(SizeUnit::UsSieve)),
    }
}

pub(super) fn heads_sizes(heading: &str) -> bool {
    let is_of_amounts =
        [PASSING, RETAINED, COARSER, MASS, PERCENT].iter().any(|list| mentions(heading, list));
    let is_of_grains = |unit| !matches!(unit, SizeUnit::Metre | SizeUnit::Centimetre | SizeUnit::Inch);
    let is_symbol = split(heading).first().is_some_and(|word| word == "d" || word == "di");
    !is_of_amounts && (mentions(heading, SIZE) || is_symbol || unit_in(heading).is_some_and(is_of_grains))
}
