//! Whatever is written reads back, also when it is saved again in another manner.

use crate::{gzip, read, written};
use exactmat::io::{self, Format, Style};
use exactmat::{ComplexMatrix, IntMatrix, Options, RatMatrix};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const FORMATS: [&str; 10] = ["txt", "CSV", "tsv", "json", "mtx", "sms", "fplll", "npy", "tex", "exm"];

fn integers() -> impl Strategy<Value = IntMatrix> {
    let bits = prop::sample::select(vec![1, 2, 8, 11, 32, 64, 65, 700]);
    (1..5usize, 1..13usize, bits, any::<u64>())
        .prop_map(|(rows, cols, bits, seed)| IntMatrix::random(rows, cols, bits, seed).unwrap())
}

fn group(entry: &str, mark: char) -> String {
    let starts_group = |at: usize| at > usize::from(entry.starts_with('-')) && (entry.len() - at).is_multiple_of(3);
    entry.char_indices().flat_map(|(at, digit)| starts_group(at).then_some(mark).into_iter().chain([digit])).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(9), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_format(a in integers(), under in prop::sample::select(vec![1, 1, 8, 50, 21]), complex: bool, as_text: bool, packed: bool) {
        let real = RatMatrix::from(a.clone()).scale(num_rational::Ratio::new(1, under)).unwrap();
        let matrix = if complex { ComplexMatrix::new(real.clone(), -&real).unwrap() } else { real.into() };
        let folder = tempfile::tempdir().unwrap();
        for extension in FORMATS {
            let path = folder.path().join(format!("a.{extension}{}", if packed { ".gz" } else { "" }));
            let holds = match extension {
                "mtx" => under != 21,
                "fplll" => under == 1 && !complex,
                "npy" => under == 1 && !complex && a.bits() <= 64 || 8 % under == 0 && a.bits() <= 32,
                _ => true,
            };
            match io::save(&path, &matrix, Style::from(Format::from_path(&path).unwrap()).as_text(as_text)) {
                Ok(()) => prop_assert_eq!(&io::load::<ComplexMatrix>(&path, &Options::new()).unwrap(), &matrix, "{}", extension),
                Err(error) => prop_assert!(!holds && !path.exists(), "{extension}: {error}"),
            }
        }
    }

    #[test]
    fn other_encodings_separators_and_layouts(
        a in integers(),
        delimiter in prop::sample::select(vec![" ", "   ", "\t", ";", "; ", ", ", "|"]),
        end in prop::sample::select(vec!["\n", "\r\n", "\r", "\n\n"]),
        [title, header, labels, quoted, trailing, grouped, minus, packed]: [bool; 8],
        encoding in 0..4,
    ) {
        let (header, blank) = (header || labels && a.nrows() == 1, delimiter.starts_with(' '));
        let cell = |text: String| if quoted { format!("\"{text}\"") } else { text };
        let line = |label: String, cells: Vec<String>| {
            let cells: Vec<String> = labels.then_some(label).into_iter().chain(cells).map(cell).collect();
            cells.join(delimiter) + if trailing { delimiter } else { "" } + end
        };
        let mut text = if title { format!("The matrix of the day that we measured it and wrote it all down here:{end}") } else { String::new() };
        if header {
            text += &line("name".to_owned(), (0..a.ncols()).map(|j| format!("c{j}")).collect());
        }
        for i in 0..a.nrows() {
            let entry = |j| a.get(i, j).to_string();
            let spelled = |j| if grouped { group(&entry(j), if blank { '\'' } else { '\u{2019}' }) } else { entry(j) };
            text += &line(format!("r{i}"), (0..a.ncols()).map(spelled).collect());
        }
        let text = if minus { text.replace('-', "\u{2212}") } else { text };
        let bytes = match encoding {
            0 => text.clone().into_bytes(),
            1 => format!("\u{feff}{text}").into_bytes(),
            2 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        };
        prop_assert_eq!(read(if packed { gzip(&bytes) } else { bytes }), a.to_string(), "{:?}", text);
    }
}

#[test]
fn empty_shapes() {
    for (shape, format) in [(3, 0), (0, 3), (0, 0)]
        .into_iter()
        .flat_map(|shape| [Format::MatrixMarket, Format::Sms, Format::Npy, Format::Exm].map(|format| (shape, format)))
    {
        let empty = IntMatrix::zeros(shape.0, shape.1).unwrap();
        assert_eq!(io::read::<IntMatrix>(&written(&empty, format)[..], &Options::new()).unwrap(), empty);
    }
}

#[test]
fn what_each_writer_prints() {
    let text = |matrix: &str, style: Style| {
        String::from_utf8(written(&matrix.parse::<ComplexMatrix>().unwrap(), style)).unwrap()
    };
    assert_eq!(text("1/2 3\n4 -1+2i", Format::Csv.into()), "0.5,3\n4,-1+2j\n");
    assert_eq!(text("1/2 1/3", Format::Tsv.into()), "1/2\t1/3\n");
    assert_eq!(text("1 2", Style::from(Format::Csv).as_text(true)), "=\"1\",=\"2\"\n");
    assert_eq!(text("1/2 3\n4 5", Format::Json.into()), "[[\"1/2\", 3],\n [4, 5]]\n");
    assert_eq!(text("1 2", Style::from(Format::Json).as_text(true)), "[[\"1\", \"2\"]]\n");
    assert_eq!(text("0 3\n4 0", Format::Sms.into()), "2 2 M\n1 2 3\n2 1 4\n0 0 0\n");
    assert_eq!(text("0 3\n4 0", Format::Fplll.into()), "[[0 3]\n[4 0]\n]\n");
    assert_eq!(
        text("-1/2 3\n4 1-2/3i", Format::Latex.into()),
        "\\begin{pmatrix}\n-\\frac{1}{2} & 3 \\\\\n4 & 1-\\frac{2}{3}i\n\\end{pmatrix}\n"
    );
}
