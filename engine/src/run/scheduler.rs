//! Schedulers decide which rules run in each iteration.

use rustc_hash::FxHashMap;

/// One rule's turn in one iteration.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Turn<'a> {
    /// The iteration, from 0. A resumed run goes on counting.
    pub iteration: usize,
    /// The rule's position in its set.
    pub rule: usize,
    /// The rule's name.
    pub name: &'a str,
}

/// How many matches a rule may apply in its turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Allowance {
    /// None: the rule is not searched for.
    Skip,
    /// All of them if there are no more than this, old ones included, and otherwise none.
    AtMost(usize),
    /// All of them.
    All,
}

/// Decides which rules run. A run never reports saturation in an iteration that held a rule back.
pub trait Scheduler: Send {
    /// What a rule may do. Not asked for a rule that names an operator which the graph lacks.
    fn allowance(&mut self, turn: Turn<'_>) -> Allowance;

    /// Hears that a rule had more matches than its allowance.
    fn exceeded(&mut self, _turn: Turn<'_>) {}

    /// Hears that an iteration changed nothing while some rule was held back.
    fn stalled(&mut self, _iteration: usize) {}

    /// Forgets earlier runs. Called at the start of a run that is not resumed.
    fn reset(&mut self) {}
}

/// The simple scheduler: every match of every rule, in every iteration.
#[derive(Clone, Copy, Debug, Default)]
pub struct EveryRule;

impl Scheduler for EveryRule {
    fn allowance(&mut self, _: Turn<'_>) -> Allowance {
        Allowance::All
    }
}

/// When [`Backoff`] bans a rule, and for how long. Both numbers double with each ban.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BackoffSettings {
    /// The most matches that a rule may have. The default is 1,000, and `usize::MAX` never bans.
    pub match_limit: usize,
    /// The iterations that a ban lasts, with the one in which it starts. The default is 5.
    pub ban_length: usize,
}

impl Default for BackoffSettings {
    fn default() -> Self {
        Self { match_limit: 1000, ban_length: 5 }
    }
}

/// The default scheduler: it bans a rule with too many matches for a while, so that rules such as
/// associativity do not crowd out the others.
#[derive(Clone, Debug, Default)]
pub struct Backoff {
    settings: BackoffSettings,
    settings_by_name: FxHashMap<String, BackoffSettings>,
    bans: Vec<Ban>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Ban {
    count: u32,
    /// The first iteration in which the rule runs again.
    until: usize,
}

impl Ban {
    fn scale(self, amount: usize) -> usize {
        amount.saturating_mul(1_usize.checked_shl(self.count).unwrap_or(usize::MAX))
    }
}

impl Backoff {
    /// A scheduler with these settings for every rule.
    pub fn new(settings: BackoffSettings) -> Self {
        Self { settings, ..Self::default() }
    }

    /// Gives the rules of one name settings of their own.
    #[must_use]
    pub fn with_rule(mut self, name: &str, settings: BackoffSettings) -> Self {
        self.settings_by_name.insert(name.to_owned(), settings);
        self
    }

    fn settings(&self, turn: Turn<'_>) -> BackoffSettings {
        *self.settings_by_name.get(turn.name).unwrap_or(&self.settings)
    }
}

impl Scheduler for Backoff {
    fn allowance(&mut self, turn: Turn<'_>) -> Allowance {
        let ban = self.bans.get(turn.rule).copied().unwrap_or_default();
        match ban.scale(self.settings(turn).match_limit.max(1)) {
            _ if turn.iteration < ban.until => Allowance::Skip,
            usize::MAX => Allowance::All,
            limit => Allowance::AtMost(limit),
        }
    }

    fn exceeded(&mut self, turn: Turn<'_>) {
        let length = self.settings(turn).ban_length;
        self.bans.resize(self.bans.len().max(turn.rule + 1), Ban::default());
        let ban = &mut self.bans[turn.rule];
        *ban = Ban { count: ban.count + 1, until: turn.iteration.saturating_add(ban.scale(length)) };
    }

    /// Waiting would change nothing, so all bans are shortened by what is left of the first to end.
    fn stalled(&mut self, iteration: usize) {
        let banned = |ban: &&mut Ban| ban.until > iteration;
        let wait = self.bans.iter_mut().filter(banned).map(|ban| ban.until - iteration).min().unwrap_or(0);
        self.bans.iter_mut().filter(banned).for_each(|ban| ban.until -= wait);
    }

    fn reset(&mut self) {
        self.bans.clear();
    }
}
