//! How large an input may be before it is refused with a `limit` finding.

/// The limits that users can set. `docs/rules/limit.md` lists them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limits {
    /// Bytes in one file that is read whole.
    pub file_size: usize,
    /// Levels of elements, groups or patterns in a schema.
    pub nesting: usize,
    /// Bytes of text that the entities of one DTD or document add.
    pub entity_expansion: usize,
    /// Particles in one content model once its groups are written out.
    pub group_expansion: usize,
    /// States of one automaton.
    pub automaton_size: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            file_size: 64 << 20,
            nesting: hedgerow_syntax::MAX_DEPTH,
            entity_expansion: 64 << 20,
            group_expansion: 400_000,
            automaton_size: 1_000_000,
        }
    }
}
