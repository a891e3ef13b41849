//! Facets on decimals as patterns of XSD. Each is exact among the literals of `xs:decimal`.

use bigdecimal::BigDecimal;
use num_bigint::Sign;

use super::super::FacetKind;
use super::language::Languages;
use super::regex::Id;

/// Patterns are quadratic in the digits, so longer numbers get none.
const MOST_DIGITS: usize = 100;
const FRACTION: &str = r"(\.[0-9]*)?";

/// The unsigned literals that are equal to the magnitude of `number`, and those that are greater.
fn magnitudes(number: &BigDecimal) -> Option<[String; 2]> {
    let text = Some(number.abs().to_plain_string()).filter(|text| text.len() <= MOST_DIGITS)?;
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
    let raised = |digits: &str| -> Vec<(usize, String)> {
        let raisable = digits.bytes().enumerate().filter(|&(_, digit)| digit < b'9');
        raisable.map(|(at, digit)| (at, format!("{}[{}-9]", &digits[..at], char::from(digit + 1)))).collect()
    };
    let mut greater =
        vec![format!("[1-9][0-9]{{{},}}{FRACTION}", whole.len()), format!(r"{whole}\.{fraction}0*[1-9][0-9]*")];
    for (at, start) in raised(whole) {
        greater.push(format!("{start}[0-9]{{{}}}{FRACTION}", whole.len() - at - 1));
    }
    greater.extend(raised(fraction).into_iter().map(|(_, start)| format!(r"{whole}\.{start}[0-9]*")));
    let equal = format!(r"0*{whole}(\.{fraction}0*){}", if fraction.is_empty() { "?" } else { "" });
    Some([equal, format!("0*({})", greater.join("|"))])
}

impl Languages {
    /// The literals that a bound admits. Any other kind of facet stands for equality.
    pub(super) fn compared(&mut self, kind: FacetKind, number: &BigDecimal) -> Option<Id> {
        let [equal, beyond] = magnitudes(number)?;
        let is_negative = number.sign() == Sign::Minus;
        let sign = if is_negative { "-" } else { r"\+?" };
        let equal = self.source(&format!("{}{equal}", if number.sign() == Sign::NoSign { r"[+\-]?" } else { sign }));
        let beyond = self.source(&format!("{sign}{beyond}"));
        let either = self.regexes.or(&[equal, beyond]);
        let nearer = self.regexes.not(either);
        let (less, greater) = if is_negative { (beyond, nearer) } else { (nearer, beyond) };
        Some(match kind {
            FacetKind::MinInclusive => self.regexes.not(less),
            FacetKind::MinExclusive => greater,
            FacetKind::MaxInclusive => self.regexes.not(greater),
            FacetKind::MaxExclusive => less,
            _ => equal,
        })
    }

    pub(super) fn digits(&mut self, kind: FacetKind, most: usize) -> Option<Id> {
        let fraction = |most: usize| format!(r"(\.[0-9]{{0,{most}}}0*)?");
        if kind == FacetKind::FractionDigits {
            return (most <= MOST_DIGITS).then(|| self.source(&format!("[^.]*{}", fraction(most))));
        }
        let splits = (0..=most).map(|whole| format!("[0-9]{{0,{whole}}}{}", fraction(most - whole)));
        (most <= MOST_DIGITS).then(|| self.source(&format!(r"[+\-]?0*({})", splits.collect::<Vec<_>>().join("|"))))
    }
}
