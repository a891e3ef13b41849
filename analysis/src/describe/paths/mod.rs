//! A schema as rules from ancestor paths to content models, without any names of types.
//!
//! Source: the pattern-based form of XSD in "XML Types" (Neven, 2009).
//!
//! Invariant: each element of a valid document matches the paths of exactly one rule. Where that rule has one content,
//! the element fits it. Where the grammar is not single-type a rule can have several, and the path does not tell which.

mod contents;
mod contexts;
mod expression;
mod suffixes;

use std::collections::BTreeSet;

use hedgerow_grammar::{Budget, Spent};
use hedgerow_schema::{Code, Finding, Limit, Limits};

use super::Failure;
use super::layout::wrapped;
use super::names::{Prefixes, preamble};
use crate::neutral::Model;
use contents::Contents;
use contexts::Contexts;
use expression::Path;
use suffixes::Suffixes;

/// For the suffixes of one name, and again for each way to write one rule.
const MOST_STEPS_PER_RULE: usize = 500_000;

/// It displays as the whole description.
#[derive(Debug)]
pub struct Paths {
    pub prefixes: Prefixes,
    /// What the root may be. It is empty if only some rules were asked for.
    pub roots: Vec<String>,
    pub rules: Vec<PathRule>,
    /// The names whose paths were too many to write. Each has one rule with all its contents.
    pub cut_short: Vec<String>,
}

#[derive(Debug)]
pub struct PathRule {
    /// The rule holds at an element whose own path ends in one of these.
    pub paths: Vec<String>,
    /// The element fits one of these.
    pub contents: Vec<String>,
}

impl std::fmt::Display for Paths {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&preamble(&self.prefixes))?;
        if !self.roots.is_empty() {
            writeln!(f, "{}", wrapped(&format!("/ -> {}", self.roots.join(" | ")), "    "))?;
        }
        for PathRule { paths, contents } in &self.rules {
            match &contents[..] {
                [only] => writeln!(f, "{}", wrapped(&format!("{} -> {only}", paths.join(" | ")), "    "))?,
                several => {
                    let is_cut_short = self.cut_short.contains(&paths[0]);
                    let why = if is_cut_short { "by paths too large to write" } else { "which the path does not tell" };
                    let head = format!("{} -> one of these, {why}:", paths.join(" | "));
                    writeln!(f, "{}", wrapped(&head, "    "))?;
                    several.iter().try_for_each(|content| writeln!(f, "  - {}", wrapped(content, "    ")))?;
                }
            }
        }
        Ok(())
    }
}

/// All rules, or those for the elements that have the name `written` or a type of that name.
pub fn paths(model: &Model, written: Option<&str>, limits: Limits) -> Result<Paths, Failure> {
    let named = written.map(|written| model.find(written)).transpose()?;
    let mut contents = Contents::new(model);
    let contexts = Contexts::of(model, &mut contents, limits.automaton_size).map_err(|Spent| {
        let headline = "from the roots down, the elements stand in too many contexts to be described by paths";
        Box::new(
            Finding::error(Code::Limit, model[model.roots[0]].span, headline).with_help(Limit::AutomatonSize.help()),
        )
    })?;
    let is_wanted = |&context: &usize| {
        let mut variants = contexts.all[context].variants.iter();
        named.as_ref().is_none_or(|named| {
            variants.any(|(element, own)| named.elements.contains(element) || named.types.contains(own))
        })
    };
    let (mut rules, mut cut_short) = (Vec::new(), Vec::new());
    for (step, all) in contexts.by_step.iter().enumerate().filter(|(_, all)| all.iter().any(is_wanted)) {
        let labelled: Vec<_> =
            all.iter().map(|&context| (context, contents.label(&contexts.all[context].variants))).collect();
        let wanted = labelled.iter().filter(|(context, _)| is_wanted(context)).map(|&(_, label)| label);
        let wanted = Vec::from_iter(BTreeSet::from_iter(wanted));
        let suffixes = Suffixes::of(&contexts, labelled.clone(), &mut Budget::new(MOST_STEPS_PER_RULE));
        let rule = |&label: &usize| {
            let paths = shortest(&contexts, suffixes.as_ref().ok(), &labelled, label)?;
            let paths = paths.iter().map(|path| path.write(&|step| contents.step(step))).collect();
            Some(PathRule { paths, contents: contents.texts(&[label]) })
        };
        rules.extend(wanted.iter().map(rule).collect::<Option<Vec<_>>>().unwrap_or_else(|| {
            cut_short.push(contents.step(step));
            vec![PathRule { paths: vec![contents.step(step)], contents: contents.texts(&wanted) }]
        }));
    }
    if let Some(written) = written.filter(|_| rules.is_empty()) {
        return Err(format!("no path from a root leads to `{written}`").into());
    }
    let roots = contexts.all.iter().filter(|context| context.is_root && written.is_none());
    let roots = roots.map(|context| contents.step(context.step)).collect();
    Ok(Paths { prefixes: contents.prefixes(), roots, rules, cut_short })
}

/// The paths to those of a name's contexts that have `label`. Suffixes with loops give way to paths from the root
/// that take less than half as much to write.
fn shortest(
    contexts: &Contexts,
    suffixes: Option<&Suffixes>,
    labelled: &[(usize, usize)],
    label: usize,
) -> Option<Vec<Path>> {
    let (last, budget) = (contexts.all[labelled[0].0].step, || Budget::new(MOST_STEPS_PER_RULE));
    let by_suffixes = suffixes.and_then(|suffixes| expression::by_suffixes(suffixes, label, last, &mut budget()).ok());
    if by_suffixes.is_some() && suffixes.is_some_and(|suffixes| !suffixes.has_cycle()) {
        return by_suffixes;
    }
    let ends: Vec<_> = labelled.iter().filter(|&&(_, own)| own == label).map(|&(context, _)| context).collect();
    let from_root = expression::from_root(contexts, &ends, last, &mut budget()).ok();
    let weighed = [(by_suffixes, 1), (from_root, 2)].into_iter().filter_map(|(paths, weight)| Some((paths?, weight)));
    weighed.min_by_key(|(paths, weight)| weight * paths.iter().map(Path::size).sum::<usize>()).map(|(paths, _)| paths)
}
