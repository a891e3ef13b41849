//! Random choices that a seed makes the same on every platform.

const WORDS: [&str; 24] = [
    "alder", "ash", "beech", "birch", "bramble", "briar", "cedar", "elder", "elm", "fern", "gorse", "hawthorn",
    "hazel", "holly", "ivy", "larch", "maple", "oak", "privet", "rowan", "sloe", "thorn", "willow", "yew",
];

/// It draws only 64-bit numbers, because what a generator makes of `usize` depends on the platform.
#[derive(Debug, Clone)]
pub struct Dice(fastrand::Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        let mut dice = Self(fastrand::Rng::with_seed(seed));
        dice.0 = dice.0.fork();
        dice
    }

    /// Both ends count. If `most` is below `least`, it is `least`.
    pub fn between(&mut self, least: u64, most: u64) -> u64 {
        self.0.u64(least..=most.max(least))
    }

    /// An index into so many things, or 0 if there are none.
    pub fn index(&mut self, count: usize) -> usize {
        self.between(0, count.saturating_sub(1) as u64) as usize
    }

    pub fn chance(&mut self, percent: u64) -> bool {
        self.between(1, 100) <= percent
    }

    pub fn pick<'t, T>(&mut self, items: &'t [T]) -> Option<&'t T> {
        items.get(self.index(items.len()))
    }

    pub fn word(&mut self) -> &'static str {
        WORDS[self.index(WORDS.len())]
    }

    pub fn words(&mut self) -> String {
        (0..self.between(1, 3)).map(|_| self.word()).collect::<Vec<_>>().join(" ")
    }

    /// Mostly small, and now and then large enough to be new among many.
    pub(super) fn number(&mut self) -> u64 {
        let most = [9, 9, 99, 99, 99, 999, 999, 9_999_999][self.index(8)];
        self.between(0, most)
    }
}
