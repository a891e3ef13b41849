//! "Did you mean".

/// The candidate that `wrong` is most likely a slip for, if any is close enough.
pub fn nearest<'c>(wrong: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    let most_edits = (wrong.chars().count() / 3).min(3);
    let lower = wrong.to_lowercase();
    let close =
        candidates.into_iter().filter(|candidate| *candidate != wrong && candidate.len().abs_diff(wrong.len()) <= 3);
    // One edit changes at most two members of this set, which rules out most candidates at little cost.
    let letters = |text: &str| {
        text.bytes()
            .filter(u8::is_ascii_alphanumeric)
            .fold(0u64, |set, byte| set | 1 << (byte.to_ascii_uppercase() - b'0'))
    };
    let own = letters(wrong);
    let close = close.filter(|candidate| (letters(candidate) ^ own).count_ones() as usize <= 2 * most_edits);
    let scored = close.map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate));
    scored.filter(|&(edits, _)| edits <= most_edits).min().map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn case_and_small_slips_count_but_other_words_do_not() {
        let names = ["Address", "Addressee", "id"];
        assert_eq!(nearest("Adress", names), Some("Address"));
        assert_eq!(nearest("ID", names), Some("id"));
        assert_eq!(nearest("at", names), None);
    }
}
