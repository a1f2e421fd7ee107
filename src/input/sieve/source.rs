//! A file or a paste that holds sieve curves, and the choice of one of them.

use super::curve::Curve;
use super::layout::{Layout, Sample, is_data};
use super::options::Options;
use crate::InputError;
use crate::base::error::suggest;
use crate::base::units::millimetres;
use crate::input::table::{Cells, add, listed, quoted};
use crate::physics::grading::MOST_CLASSES;
use std::path::Path;

/// One or more samples on the same sieves.
#[derive(Debug)]
pub(crate) struct Analysis {
    layout: Layout,
    /// It is one of several sheets, and was not asked for by name.
    is_first_sheet: bool,
}

impl Analysis {
    pub fn read(path: &Path, options: &Options) -> Result<Self, InputError> {
        let sheets = Cells::read(path, options.sheet.as_deref(), is_data)?;
        Self::among(&path.display().to_string(), &sheets, options)
    }

    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn parse(name: &str, text: &str, options: &Options) -> Result<Self, InputError> {
        Self::among(name, &[Cells::parse(name, text, is_data)], options)
    }

    /// The first way of reading the sheets that gives a curve, or else the first that speaks of grains.
    fn among(name: &str, sheets: &[Cells], options: &Options) -> Result<Self, InputError> {
        let all = sheets
            .iter()
            .flat_map(Layout::all)
            .map(|layout| Self { layout, is_first_sheet: sheets.len() > 1 });
        let fails =
            |it: &Self| !it.layout.samples.iter().take(3).any(|one| it.curve_of(one, options).is_ok());
        all.min_by_key(|it| (!it.speaks_of_grains(), fails(it))).ok_or_else(|| {
            let remedy =
                "Give a column of sizes and one of per cent passing or retained, under headings that say so.";
            InputError::new(name, "holds no sieve curve", remedy)
        })
    }

    /// Whether its own words show that it is a sieve analysis.
    pub fn speaks_of_grains(&self) -> bool {
        self.layout.speaks_of_grains()
    }

    pub fn samples(&self) -> impl Iterator<Item = &str> {
        self.layout.samples.iter().map(|sample| sample.name.as_str())
    }

    /// The chosen sample, and a sentence on each thing that was assumed or done.
    pub fn curve(&self, options: &Options) -> Result<(Curve, Vec<String>), InputError> {
        let (mut curve, mut notes) = self.whole_curve(options)?;
        let (count, most) = (curve.0.len(), options.classes.unwrap_or(MOST_CLASSES));
        if count > most {
            curve.merge_to(most);
            notes.push(format!(
                "Merged {count} classes into {most}, each at the geometric mean of its grains."
            ));
        }
        Ok((curve, notes))
    }

    /// The same with a class between every two sieves.
    pub fn whole_curve(&self, options: &Options) -> Result<(Curve, Vec<String>), InputError> {
        self.curve_of(self.chosen(options.sample.as_deref())?, options)
    }

    fn curve_of(&self, sample: &Sample, options: &Options) -> Result<(Curve, Vec<String>), InputError> {
        let mut notes = Vec::new();
        notes.extend(
            self.is_first_sheet.then(|| format!("Read {} (sheet=NAME chooses another).", self.layout.name)),
        );
        let readings = self.layout.beside(sample).read(sample, options, &mut notes)?;
        let curve = readings.curve(options, &mut notes)?;
        let [d50, d90] = [0.5, 0.9].map(|share| millimetres(curve.percentile(share)));
        let (name, measure) = (quoted(&sample.name), readings.measure.label());
        notes.insert(0, format!("Read {name} as {measure}: d50 is {d50} and d90 is {d90}."));
        Ok((curve, notes))
    }

    fn chosen(&self, wanted: Option<&str>) -> Result<&Sample, InputError> {
        let (all, name) = (&self.layout.samples, &self.layout.name);
        let those = |is_it: &dyn Fn(&str) -> bool| {
            Vec::from_iter(all.iter().filter(|it| is_it(&it.name.to_lowercase())))
        };
        let text = wanted.unwrap_or_default().to_lowercase();
        let numbered =
            text.strip_prefix('#').and_then(|number| all.get(number.parse::<usize>().ok()?.checked_sub(1)?));
        let exact = numbered.map_or_else(|| those(&|name| name == text), |sample| vec![sample]);
        match &if exact.is_empty() || wanted.is_none() { those(&|name| name.contains(&text)) } else { exact }
            [..]
        {
            [only] => Ok(only),
            [] => {
                let remedy = suggest(&text, self.samples().take(30));
                Err(InputError::new(
                    name,
                    format!("has no sample {}", quoted(wanted.unwrap_or_default())),
                    remedy,
                ))
            }
            several => {
                let names: Vec<String> = several.iter().map(|sample| quoted(&sample.name)).collect();
                let remedy = add("sample=NAME", "to choose one, or a part of its name, or #2 for the second");
                Err(InputError::new(name, format!("holds several samples: {}", listed(&names)), remedy))
            }
        }
    }
}
