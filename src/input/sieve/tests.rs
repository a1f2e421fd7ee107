use super::{Analysis, Curve, Options};
use crate::input::adopt::grading::Part;
use crate::scenario::Series;
use crate::{InputError, Scenario};

fn read(text: &str, options: &str) -> Result<(Curve, Vec<String>), InputError> {
    let options = Options::default().with(options.split(',').filter_map(|pair| pair.split_once('=')))?;
    Analysis::parse("sieve", text, &options)?.curve(&options)
}

fn curve(text: &str) -> Curve {
    read(text, "").unwrap().0
}

/// The limits of each class in millimetres, and its share in per cent.
#[track_caller]
fn assert_classes(text: &str, options: &str, expected: &[[f64; 3]]) {
    let (curve, _) = read(text, options).unwrap_or_else(|error| panic!("{text}\n{error}"));
    let found: Vec<_> = curve.0.iter().map(|it| [1e3 * it.low, 1e3 * it.high, 100.0 * it.share]).collect();
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() < 1e-6 * b.abs().max(1.0);
    let is_same = found.len() == expected.len()
        && found.as_flattened().iter().zip(expected.as_flattened()).all(is_near);
    assert!(is_same, "{text}\n{found:?}");
}

const SAND: [[f64; 3]; 4] = [[0.25, 0.5, 10.0], [0.5, 1.0, 20.0], [1.0, 2.0, 45.0], [2.0, 4.0, 25.0]];

#[test]
fn one_sand_reads_alike_however_it_is_written() {
    for text in [
        "size (mm),% passing\n4,100\n2,75\n1,30\n0.5,10",
        "d_mm\tpercent_finer\n0.5\t10\n1\t30\n2\t75\n",
        "Korngröße [mm];Durchgang [%]\n0,5;10,0\n1,0;30,0\n2,0;75,0\n4,0;100,0",
        "Sieve µm,Fraction finer\n500,0.1\n1000,0.3\n2000,0.75\n4000,1",
        "#grain diameter;distribution\n0;0\n5e-4;0.1\n1e-3;0.3\n2e-3;0.75\n4e-3;1.",
        "phi,weight %\n-2,0\n-1,25\n0,45\n1,20\npan,10",
        "φ,% retained\n-2 to -1,25\n-1 to 0,45\n0-1,20\n>1,10",
        "ψ  cumulative % retained\n2  0\n1  25\n0  70\n-1  90\n",
        "Site 4, dried\nMass of sample,200\n\nSieve (mm),Mass retained (g)\n4,0\n2,50\n1,90\n0.5,40\nPan,20\nTotal,200",
        "Sieve (mm),Mass retained (g)\n2,50\n1,90\n0.5,40\nTotal,200",
        "class (mm),percent\n2 - 4,25\n1 - 2,45\n0.5 - 1,20\n<0.5,10",
        "lower (mm),upper (mm),fraction\n,0.5,0.1\n0.5,1,0.2\n1,2,0.45\n2,4,0.25",
        "upper_size_mm,percent\n0.5,10\n1,20\n2,45\n4,25",
        "Sieve,Passing\n#5,100%\n#10,75%\nNo. 18,30%\nNo. 35,10%",
        "Sieve No.,Opening,Empty sieve,Retained,Retained,Passing\n,mm,g,g,%,%\n5,4,400,0,0,100\n10,2,390,50,25,75\n\
         18,1,380,90,45,30\n35,0.5,370,40,20,10\nPan,,300,20,10,0",
        "Per cent passing\nSample,Depth,0.5 mm,1 mm,2 mm,4 mm\nA,0.3,10,30,75,100",
        "size (mm),0.5,1,2,4\n% passing,10,30,75,100",
        "site,<0.5mm,<1mm,<2mm,<4mm\nbar,10,30,75,100",
        "0,5 10\n1 30\n2 75\n4 100\n",
    ] {
        assert_classes(text, "", &SAND);
    }
}

#[test]
fn a_laboratorys_workings_and_sums_are_told_from_its_sample() {
    for text in [
        "Sieve (mm),Mass of sieve (g),Mass of sieve + soil (g)\n4,400,400\n2,390,440\n1,380,470\n0.5,370,410\nPan,300,320",
        "Size (mm),Sieve weight (g),Sieve and soil (g),Retained (g)\n2,390,440,50\n1,380,470,90\n0.5,370,410,40\nPan,300,320,20",
        "Sieve,Cumulative\nsize,mass retained\n(mm),(g)\n2,50\n1,140\n0.5,180\nPan,200",
        "Maschenweite [mm];Rückstand [%];Summe Durchgang [%]\n2;25;75\n1;45;30\n0,5;20;10\nSchale;10;-\nSumme;100;",
        "No.,Sieve (mm),% passing,Spec min,Spec max\n1,4,100,90,100\n2,2,75,60,90\n3,1,30,20,50\n4,0.5,10,0,20",
        "Fraction,Mass (g)\n>2 mm,50\n>1 mm,90\n>0.5 mm,40\n<0.5 mm,20",
        "Size (mm),Count\n<0.5,2\n<1,4\n<2,9\n<4,5",
        "Aperture (microns),Class Weight Retained (g or %)\n2000,50\n1000,90\n500,40\n,20",
        "Sieve (mm),Mass retained (g)\n2,50\n1,90\n0.5,40\nPan,20\n,200",
        "Sieve (mm),Mass retained (g)\n2,50\n1,90\n0.5,40\nPassing 0.5,20",
        "Sieve (mm),Mass retained (g)\n2,50\n1,90\n0.5,40\nPan,5\nWash loss,15\nTotal,200",
        "Size (mm),% passing\n4,100\n2,75\n1,30\n0.5,10\n\nGravel,25\nSand,75\nFines,0\nD50,1.36",
        "No.,Diameter (mm),Percent passing\n10,2,75\n18,1,30\n35,0.5,10\nPan,,0\n\nD10 =,0.5\nD60 =,1.6",
        "Phi,Cumulative %\n-1,25\n0,70\n1,90",
        "Sieve,% passing\n4-mm,100\n2-mm,75\n1-mm,30\n500-µm,10",
        "site,Bed % finer than 0.5 mm,Bed % finer than 1 mm,Bed % finer than 2 mm\nbar,10,30,75",
    ] {
        assert_classes(text, "", &SAND);
    }
}

#[test]
fn a_washed_sample_needs_its_total() {
    let text = "Initial dry mass (g),200\n\nSieve (mm),Mass retained (g)\n2,50\n1,90\n0.5,40\nPan,2";
    assert!(read(text, "").unwrap_err().cause().contains("holds 182 of a sample of 200"));
    assert_classes(text, "total=200", &SAND);
}

#[test]
fn inches_and_sieve_numbers_mix() {
    let text = "Sieve,% passing\n1 1/2\",100\n\"3/4\"\"\",80\n3/8 in,50\n#4,20\nNo. 200,0";
    assert_classes(
        text,
        "",
        &[[0.075, 4.75, 20.0], [4.75, 9.525, 30.0], [9.525, 19.05, 30.0], [19.05, 38.1, 20.0]],
    );
}

#[test]
fn a_sample_is_chosen_by_name_and_never_by_place() {
    for text in [
        "d (mm),bar % finer,pool % finer\n0.5,1,10\n1,2,30\n2,50,75\n4,100,100",
        "sample,size mm,% passing\nbar,1,5\nbar,2,50\nbar,4,100\npool,0.5,10\npool,1,30\npool,2,75",
        "d (mm),bar % finer,,d (mm),pool % finer\n4,5,,0.5,10\n8,50,,1,30\n16,100,,2,75",
        "Sieve,bar,,pool,\nmm,g retained,% passing,g retained,% passing\n2,5,50,50,75\n1,4,10,90,30\n0.5,1,0,40,10",
        "sample,0.5 mm,1 mm,2 mm,4 mm\nbar,1,2,50,100\npool,10,30,75,100",
    ] {
        assert!(read(text, "").unwrap_err().cause().contains("several samples"), "{text}");
        assert_classes(text, "sample=Pool", &SAND);
    }
}

#[test]
fn the_open_ends_are_said_aloud_and_can_be_moved() {
    let text = "size (mm),% passing\n0.5,10\n1,30\n2,75";
    let notes = read(text, "").unwrap().1.join(" ");
    assert!(notes.contains("10% that passes the finest sieve is taken to lie from 0.25 mm"), "{notes}");
    assert!(notes.contains("25% on the top sieve is taken to lie from 2 mm to 4 mm"), "{notes}");
    assert_classes(
        text,
        "finest=63um,coarsest=8mm",
        &[[0.063, 0.5, 10.0], SAND[1], SAND[2], [2.0, 8.0, 25.0]],
    );
}

#[test]
fn doubt_stops_the_reading() {
    for (text, words) in [
        ("size,% passing\n1,10\n2,50\n3,100", "unit of its sizes"),
        ("size (mm),A\n1,10\n2,50\n4,30", "does not say what its numbers are"),
        ("size (mm),% passing\n1,10\n2,50\n4,30", "line 4, column 2: less passes 4 mm"),
        ("size (mm),% retained\n1,90\n2,50\n4,10", "adds up to 150"),
        ("size (mm),% passing\n1,10\n2,5O\n4,100", "line 3, column 2: \"5O\" is not a number"),
        ("size (mm),% passing\n1,10\n2,20\nfour,50\n8,100", "\"four\" is not a size"),
        ("size (mm),% passing\n1,10\n2,20\n2,50\n8,100", "same size"),
        ("size (mm),mass (g)\n4,10\n2,20\npan,5\ntotal,70", "adds up to 35, and not to 70"),
        ("size (mm);mass (g)\n4;1,250\n2;2,500\n1;300", "decimals or thousands"),
        ("size (mm),%\n1-4,50\n2-8,50", "overlap"),
        ("Sieve no.,% passing\n4,100\n9,50\n200,3", "no US sieve has the number 9"),
        (
            "size (mm),mass (g)\n4,10\n2,20\n850,15\n425,5",
            "line 4, column 1: the sizes 4, 2 and 850 are out of order",
        ),
        ("Sieb (µm);Rückstand (g)\n2.000;5\n1.000;9\n500;4", "decimals or thousands"),
        ("size (mm),mass (g)\n8,10\n4,30\n2,60\n1,90\npan,100", "as if they were cumulative"),
        ("size (mm),retained\n4,10\n2,40\n1,20", "adds up to 70, and not to 100"),
        ("Sieve size used in test,% passing\n1,10\n2,50\n3,100", "unit of its sizes"),
        ("Sieve,% passing\n4,95\n10,80\n40,35\n200,4", "unit=us-sieve"),
        ("size (mm),mass (g)\n4,10\n2,20\n1,15\nподдон,5", "line 5, column 1: \"поддон\" is not a size"),
        ("sieve,mass (g)\n4 mmm,10\n2 mm,20\n1 mm,15\npan,5", "\"4 mmm\" is not a size"),
        ("a note", "holds no sieve curve"),
    ] {
        let error = read(text, "").map(drop).expect_err(text).to_string();
        assert!(error.contains(words), "{text}\n{error}");
    }
}

#[test]
fn other_tables_do_not_pass_for_sieve_curves() {
    for text in
        ["x (m),z (m)\n0,3\n10,2\n20,1", "time (d),Q (m3/s),rain (mm)\n0,1,5\n1,2,6\n2,3,7", "0 1\n1 2\n2 3"]
    {
        assert!(
            !Analysis::parse("", text, &Options::default()).is_ok_and(|it| it.speaks_of_grains()),
            "{text}"
        );
    }
}

#[test]
fn merging_keeps_the_geometric_mean() {
    let rows: String =
        (0..=50).map(|step| format!("{},{}\n", f64::from(step) / 5.0 - 5.0, step * step)).collect();
    let text = format!("psi,mass (g)\n{rows}");
    let mean = |curve: &Curve| curve.0.iter().map(|class| class.share * class.size.ln()).sum::<f64>();
    let (many, few) = (curve(&text), read(&text, "classes=5").unwrap().0);
    assert_eq!((many.0.len(), few.0.len()), (32, 5));
    let [first, second] = ["", "classes=5"].map(|options| read(&text, options).unwrap().1.remove(0));
    assert_eq!(first, second, "the d50 that is said to be read is that of the file");
    assert!((mean(&many) - mean(&few)).abs() < 1e-12);
}

#[test]
fn every_list_keeps_to_one_set_of_classes() {
    let mut scenario = Scenario::preset("dune-quick").unwrap();
    scenario.adopt_curve(&curve("mm,% passing\n1,0\n2,40\n8,100"), Part::Bed).unwrap();
    scenario.adopt_curve(&curve("mm,% passing\n1,0\n2,90\n8,100"), Part::Feed).unwrap();
    scenario.adopt_curve(&curve("mm,% passing\n2,0\n8,50\n32,100"), Part::Substrate).unwrap();
    let fed = |scenario: &Scenario| -> Vec<f64> {
        scenario.problem.left.feed.make_up().unwrap().fractions.iter().map(|it: &Series| it.at(0.0)).collect()
    };
    let grading = scenario.problem.sediment.grading.clone().unwrap();
    assert_eq!(grading.sizes, [0.0014142, 0.004, 0.016]);
    assert_eq!(
        [grading.surface, grading.substrate, fed(&scenario)],
        [[0.4, 0.6, 0.0], [0.0, 0.5, 0.5], [0.9, 0.1, 0.0]]
    );

    // The new classes meet at 4 mm, near the middle of the old second one.
    scenario.adopt_curve(&curve("mm,% passing\n1,0\n4,50\n16,100"), Part::Bed).unwrap();
    let [fine, coarse] = fed(&scenario)[..] else { panic!("{:?}", fed(&scenario)) };
    assert!((fine - 0.943).abs() < 1e-3 && (fine + coarse - 1.0).abs() < 1e-12, "{fine} {coarse}");
}
