//! Parses the modules of a DTD on another core, before the reading reaches them.
//!
//! It only warms [`Files`], so a wrong guess costs time and nothing else. It knows no more of entities than
//! their literals, which is how real DTDs name and switch their modules.

use std::sync::atomic::{AtomicBool, Ordering};

use hedgerow_syntax::{Kind, Node, Syntax};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::files::{FileId, Files, Found, Resolver, Target};

const DEEPEST_MODULE: usize = 32;

/// Runs `read`, and meanwhile parses the modules that `root` seems to use.
pub(super) fn while_reading<T>(files: &Files, resolver: &Resolver, root: &Found, read: impl FnOnce() -> T) -> T {
    let is_over = &AtomicBool::new(false);
    rayon::in_place_scope(|scope| {
        let mut scout = Scout { files, resolver, is_over, entities: FxHashMap::default(), seen: FxHashSet::default() };
        scope.spawn(move |_| scout.module(root, 0));
        let result = read();
        is_over.store(true, Ordering::Relaxed);
        result
    })
}

enum Guess {
    Ignore,
    /// The file that declares it, and its public and system identifiers.
    Module(Found, Option<String>, String),
    Other,
}

struct Scout<'s> {
    files: &'s Files,
    resolver: &'s Resolver,
    is_over: &'s AtomicBool,
    entities: FxHashMap<Box<str>, Guess>,
    seen: FxHashSet<FileId>,
}

impl Scout<'_> {
    fn module(&mut self, found: &Found, depth: usize) {
        let is_wanted = depth < DEEPEST_MODULE && !self.is_over.load(Ordering::Relaxed) && self.seen.insert(found.file);
        let Some(Ok(source)) = is_wanted.then(|| self.files.read_as(found.file, Syntax::Dtd)) else { return };
        let mut ignored = 0_usize;
        for child in source.root().children() {
            match (child.kind(), child.as_node()) {
                (Kind::SectionStart, Some(start)) if ignored > 0 || self.ignores(start) => ignored += 1,
                (Kind::SectionEnd, _) => ignored = ignored.saturating_sub(1),
                _ if ignored > 0 => {}
                (Kind::Declaration, Some(declaration)) => self.note(declaration, found),
                (Kind::ParameterReference, _) => {
                    if let Some(Guess::Module(base, public, system)) = self.guess(&source.text()[child.range()])
                        && let Target::File(module) = self.resolver.entity(self.files, base, public.as_deref(), system)
                    {
                        self.module(&module, depth + 1);
                    }
                }
                _ => {}
            }
        }
    }

    fn guess(&self, reference: &str) -> Option<&Guess> {
        self.entities.get(reference.trim_matches(['%', ';']))
    }

    fn ignores(&self, start: Node) -> bool {
        start.tokens().any(|token| token.text() == "IGNORE" || matches!(self.guess(token.text()), Some(Guess::Ignore)))
    }

    fn note(&mut self, declaration: Node, base: &Found) {
        let mut words = declaration.tokens().filter(|token| token.kind() != Kind::Whitespace).map(|token| token.text());
        if words.nth(1) != Some("%") {
            return;
        }
        let unquoted = |literal: &str| literal.trim_matches(['"', '\'']).to_owned();
        let words: SmallVec<[&str; 5]> = words.take(5).collect();
        let guess = match words[..] {
            // Asking for an address would put it on the list of `fetch`.
            [.., system, ">"] if system.contains("://") => Guess::Other,
            [_, "SYSTEM", system, ">"] => Guess::Module(base.clone(), None, unquoted(system)),
            [_, "PUBLIC", public, system, ">"] => Guess::Module(base.clone(), Some(unquoted(public)), unquoted(system)),
            [_, "\"IGNORE\"" | "'IGNORE'", ">"] => Guess::Ignore,
            _ => Guess::Other,
        };
        self.entities.entry(words.first().copied().unwrap_or_default().into()).or_insert(guess);
    }
}
