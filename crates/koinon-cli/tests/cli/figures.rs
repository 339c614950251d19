//! Figures, from a run and from a saved result.

use crate::{Folder, PROGRAM, assert_mentions};

const ENSEMBLE: &str = "run --process diffusion --population 1e4 --seed 1 --generations 300";

/// Every label of an SVG file, which must be well-formed.
pub fn labels(folder: &Folder, name: &str) -> Vec<String> {
    let svg = folder.text(name);
    assert!(!svg.contains("NaN") && !svg.replace("infinite", "").contains("inf"), "{name}");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    let pieces = |text: roxmltree::Node| {
        text.descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect()
    };
    texts.map(pieces).collect()
}

#[track_caller]
pub fn assert_labelled(folder: &Folder, name: &str, expected: &[&str]) {
    let labels = labels(folder, name);
    for label in expected {
        assert!(labels.contains(&label.to_string()), "{label:?} is not among {labels:?}");
    }
}

#[test]
fn each_format_holds_a_figure_of_a_journal_s_width() {
    let folder = Folder::new();
    for name in ["a.svg", "a.png", "a.pdf"] {
        folder.run(&format!("run --group-size 2 --generations 200 --time-axis mu-t --plot {name}"));
    }
    assert_labelled(&folder, "a.svg", &["s0", "s2", "μt", "0.020", "Fraction", "Cooperation"]);

    let decoder = png::Decoder::new(std::io::Cursor::new(folder.bytes("a.png")));
    let mut reader = decoder.read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let millimetres = f64::from(reader.next_frame(&mut pixels).unwrap().width) / 300.0 * 25.4;
    assert_eq!(millimetres.round(), 180.0);
    let blue_of_s0 = pixels.chunks(3).filter(|pixel| pixel == &[0x00, 0x72, 0xb2]).count();
    assert!(blue_of_s0 > 1000, "{blue_of_s0}");

    let pdf = String::from_utf8_lossy(&folder.bytes("a.pdf")).into_owned();
    assert!(pdf.starts_with("%PDF-"));
    assert_mentions(&pdf, &["LiberationSans", "/FontFile"]);
}

#[test]
fn a_saved_table_redraws_as_its_run_drew_it() {
    let folder = Folder::new();
    for (replicates, label) in [(1, "Mean payoff"), (4, "Replicate 3"), (12, "s6")] {
        for table in ["a.csv", "a.parquet"] {
            folder.run(&format!("{ENSEMBLE} --replicates {replicates} --out {table} --plot a.svg"));
            folder.run(&format!("plot {table} --plot b.svg"));
            assert!(folder.text("a.svg") == folder.text("b.svg"), "{replicates} in {table}");
            assert_labelled(&folder, "b.svg", &[label]);
        }
    }
    let json = folder.run("fitness --out f.parquet --plot a.svg --json").stdout;
    folder.write("f.json", json);
    for saved in ["f.parquet", "f.json"] {
        folder.run(&format!("plot {saved} --plot b.svg"));
        assert!(folder.text("a.svg") == folder.text("b.svg"), "{saved}");
    }
}

#[test]
fn an_invasion_diagram_explains_what_it_draws_and_nothing_else() {
    let folder = Folder::new();
    // Each strategy invades all before it, so k of them have k(k - 1)/2 arrows.
    let ladder =
        |k: usize| String::from_iter((0..k).map(|i| vec![i.to_string(); k].join(",") + "\n"));
    let drawn = |payoffs: &str| {
        folder.write("game.csv", payoffs);
        folder.run("fixation --payoffs game.csv --process fermi --population 20 --plot a.svg");
        let labels = labels(&folder, "a.svg");
        let numbers = labels.iter().filter(|label| label.parse::<f64>().is_ok()).count();
        let caption = labels.join(" ").replace("  ", " ");
        (numbers, ["An arrow", "its number", "Dashed"].map(|words| caption.contains(words)))
    };
    assert_eq!(drawn(&ladder(7)), (21, [true, true, false]));
    assert_eq!(drawn(&ladder(8)), (0, [true, false, false]));
    assert_eq!(drawn("1,1\n1,1"), (0, [false, false, true]));
}

#[test]
fn no_circle_of_a_crowded_invasion_diagram_hides_a_number() {
    let folder = Folder::new();
    folder.run("fixation --group-size 14 --process fermi --population 50 --plot a.svg");
    let svg = folder.text("a.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let places =
        |is_wanted: fn(&str) -> bool| {
            let texts = document
                .descendants()
                .filter(|node| node.has_tag_name("text") && node.text().is_some_and(is_wanted));
            Vec::from_iter(texts.map(|text| {
                ["x", "y"].map(|key| text.attribute(key).unwrap().parse::<f64>().unwrap())
            }))
        };
    let (numbers, circles) =
        (places(|text| text.parse::<f64>().is_ok()), places(|text| text.ends_with('%')));
    assert_eq!((numbers.len(), circles.len()), (12, 12));
    for [x, y] in numbers {
        assert!(
            circles.iter().all(|centre| (centre[0] - x).hypot(centre[1] - y) > 23.0),
            "{x} {y}"
        );
    }
}

#[test]
fn a_spike_of_one_row_reaches_its_height_in_the_figure() {
    let row = |at| format!("{at},{}\n", if at == 23_457 { 0.8 } else { 0.4 });
    let folder = Folder::new();
    folder.write("a.csv", format!("generation,s0\n{}", String::from_iter((0..50_000).map(row))));
    folder.run("plot a.csv");

    let svg = folder.text("a.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let heights = |colour| {
        let paths =
            document.descendants().filter(move |node| node.attribute("stroke") == Some(colour));
        paths.map(|path| {
            let points = path.attribute("d").unwrap().split(' ');
            Vec::from_iter(points.map(|point| point.split_once(',').unwrap().1))
        })
    };
    let (line, top_of_grid) =
        (heights("#0072b2").next().unwrap(), heights("#e8e8e8").next_back().unwrap()[0]);
    assert_labelled(&folder, "a.svg", &["0.8"]);
    assert!(line.len() < 2100, "{} vertices", line.len());
    assert_eq!(line.iter().filter(|&&height| height == top_of_grid).count(), 1);
}

#[test]
fn a_figure_says_what_it_leaves_out() {
    let folder = Folder::new();
    folder
        .run(&format!("{ENSEMBLE} --group-size 30 --replicates 9 --ensemble panels --plot a.svg"));
    let notes = ["The first 8 of 9 replicates.", "The 20 of 31 strategies that rise highest."];
    assert_labelled(&folder, "a.svg", &notes);
    for (start, has_zeros) in [("uniform", false), ("s1=1,s6=1", true)] {
        folder.run(&format!("run --generations 9 --initial {start} --log-scale --plot a.svg"));
        assert_eq!(folder.text("a.svg").contains("drawn on the frame"), has_zeros);
    }
}

#[test]
fn degenerate_runs_still_draw() {
    let folder = Folder::new();
    for flags in ["--generations 1", "--initial s6=1 --mutation-rate 0 --log-scale --show s0"] {
        folder.run(&format!("run --generations 10 {flags} --plot a.svg"));
        assert_labelled(&folder, "a.svg", &["s0", "Generation"]);
    }
}

#[test]
fn a_title_stays_text() {
    let (folder, title) = (Folder::new(), "<script>P & T</script>");
    let mut command = folder.command(PROGRAM, "fitness --plot a.svg --title");
    assert!(command.arg(title).output().unwrap().status.success());
    assert_labelled(&folder, "a.svg", &[title]);
}

#[test]
fn plot_refuses_what_it_cannot_draw_and_replaces_nothing_unasked() {
    let folder = Folder::new();
    folder.write("run.json", folder.run("run --generations 10 --json --out a.parquet").stdout);
    folder.refuses("plot run.json", &["no trajectory", "--out"]);
    folder.write("other.csv", "x,y\n1,2\n");
    folder.refuses("plot other.csv", &["other.csv", "no saved result"]);
    folder.write("gap.csv", "generation,s0\n0,0.5\n1,nan\n");
    folder.refuses("plot gap.csv", &["line 3", "column s0: nan"]);
    folder.write("a.svg", "earlier");
    folder.refuses("plot a.parquet", &["exists", "--plot a.svg"]);
}

#[test]
fn a_damaged_parquet_file_never_causes_a_panic() {
    let folder = Folder::new();
    folder.run("run --group-size 2 --generations 3 --out a.parquet");
    let whole = folder.bytes("a.parquet");
    folder.write("b.parquet", &whole[..whole.len() / 2]);
    folder.refuses("plot b.parquet", &["b.parquet", "cannot be read"]);
    for at in (4..whole.len()).step_by(5) {
        let mut damaged = whole.clone();
        damaged[at] ^= 0x15;
        folder.write("b.parquet", damaged);
        let outcome = folder.attempt("plot b.parquet --plot b.svg");
        let is_calm = matches!(outcome.status, Some(0 | 2)) && !outcome.stderr.contains("panic");
        assert!(is_calm, "byte {at}: {}", outcome.stderr);
    }
}
