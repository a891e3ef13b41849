use hedgerow_analysis::{Columns, FileId, Source, TextSize};
use hedgerow_documents::reader::locate;
use hedgerow_syntax::Syntax;

#[test]
fn streamed_positions_equal_those_of_the_whole_text() {
    let mut random = fastrand::Rng::with_seed(3);
    for pieces in [&["\r", "\n", "\r\n", "é", "a"][..], &["\r\n"], &["日", "abc"]] {
        let text: String = (0..90_000).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let source = Source::parse(Syntax::XmlContent, text.clone());
        let near_an_edge = (65_530..65_540).chain([0, text.len()]);
        let all = near_an_edge.chain((0..50).map(|_| random.usize(..text.len())));
        let mut offsets: Vec<_> = all.map(|at| TextSize::new(text.floor_char_boundary(at) as u32)).collect();
        offsets.sort();
        let mut visited = 0;
        locate(FileId::of("a.xml".as_ref()), Some(&text), &offsets, |offset, spot| {
            assert_eq!(spot.position, source.position(offset, Columns::Characters));
            let (before, after) = text.split_at(offset.into());
            assert!(before.ends_with(spot.before) && after.starts_with(spot.after));
            visited += 1;
        });
        assert_eq!(visited, offsets.len());
    }
}
