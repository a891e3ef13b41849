use crate::models::{parse, show};

#[test]
fn only_needed_parentheses_stay() {
    assert_eq!(show(&parse("((a, (b, c)), ((d | (e | f))))")), "a, b, c, (d | e | f)");
    assert_eq!(show(&parse("((a)*)?, (b & c){2,5}, d{3,}, e{4}")), "(a*)?, (b & c){2,5}, d{3,}, e{4}");
}

#[test]
fn particles_that_cannot_occur_are_left_out() {
    assert_eq!(show(&parse("a{0}, b")), "b");
    assert_eq!(show(&parse("(a{0}, b{0}) | c")), "empty | c");
}
