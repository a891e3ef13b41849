//! Checks the roots, and lets an XSD root borrow the results of a larger one with which it shares most definitions.

use hedgerow_schema::xsd::{Schema, Sharing};
use rayon::prelude::*;

use super::root::Root;
use crate::checks::xsd::Loan;

/// A root tries so many lenders, the latest first.
const MOST_TRIED: usize = 16;

/// `None` if it was cancelled.
pub(super) fn check(roots: &mut [Root], is_cancelled: &(dyn Fn() -> bool + Sync)) -> Option<()> {
    let mut by_size: Vec<_> = roots.iter_mut().collect();
    by_size.sort_by_key(|root| (std::cmp::Reverse(root.loaded.xsd().map(Schema::size)), root.candidate.file()));
    let (mut lenders, mut borrowers) = (Vec::<&mut Root>::new(), Vec::new());
    for root in by_size {
        let lender = (0..lenders.len()).rev().take(MOST_TRIED).find(|&index| sharing(root, lenders[index]).is_some());
        let file = lender.map(|index| lenders[index].candidate.file());
        // What a root reports must not depend on the edits that led here.
        if std::mem::replace(&mut root.lender, file) != file || lender.is_some_and(|it| lenders[it].findings.is_none())
        {
            root.findings = None;
        }
        match lender {
            Some(lender) => borrowers.push((root, lender)),
            None => lenders.push(root),
        }
    }
    lenders.par_iter_mut().try_for_each(|root| root.check(None, is_cancelled))?;
    borrowers.into_par_iter().filter(|(root, _)| root.findings.is_none()).try_for_each(|(root, lender)| {
        let (loaded, lender) = (root.loaded.clone(), &*lenders[lender]);
        let schemas = loaded.xsd().zip(lender.loaded.xsd());
        let loan = schemas.and_then(|(own, other)| Some(Loan::new(own, &lender.checks, own.sharing(other)?)));
        root.check(loan.as_ref(), is_cancelled)
    })
}

fn sharing<'r>(borrower: &'r Root, lender: &'r Root) -> Option<Sharing<'r>> {
    let is_same_project = std::ptr::eq(&*borrower.candidate.project, &*lender.candidate.project);
    borrower.loaded.xsd()?.sharing(lender.loaded.xsd().filter(|_| is_same_project)?)
}
