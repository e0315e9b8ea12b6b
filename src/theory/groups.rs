//! The built-in rules, in groups.

use std::fmt;
use std::str::FromStr;

use eqsat_engine::term::excerpt;
use eqsat_engine::{Error, ErrorKind, Result, RuleSet};
use once_cell::race::OnceBox;

use super::{ContainsMath, Math, MathAnalysis, parse_rules};

/// Defines [`RuleGroup`] from a list of variants, each with the name of its file in `rules`. They run in this order.
macro_rules! groups {
    ($($(#[$doc:meta])* $variant:ident $name:literal,)*) => {
        /// One file of built-in rules. Each rule keeps both value and domain, so all are sound in any graph.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum RuleGroup {
            $($(#[$doc])* $variant,)*
        }

        impl RuleGroup {
            /// Every group.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The name by which a caller picks the group.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The group's rule file.
            pub fn text(self) -> &'static str {
                match self {
                    $(Self::$variant => include_str!(concat!("rules/", $name, ".rules")),)*
                }
            }
        }
    };
}

groups! {
    /// Comparisons, connectives and `if`.
    Conditions "conditions",
    /// Circular functions and their inverses.
    Trigonometry "trigonometry",
    /// Hyperbolic functions and their inverses.
    Hyperbolics "hyperbolics",
    /// Exponentials and logarithms.
    Exponentials "exponentials",
    /// Absolute values, extremes and rounding.
    Absolute "absolute",
    /// Powers and roots.
    Powers "powers",
    /// Rules that introduce `fma`, `hypot`, `expm1` and `log1p`. The only group that is off by default.
    Fused "fused",
    /// Sums, differences, products and signs.
    Arithmetic "arithmetic",
    /// Quotients.
    Fractions "fractions",
    /// Expanding and factoring.
    Polynomials "polynomials",
}

/// A choice of built-in groups. The default is all but [`RuleGroup::Fused`].
///
/// It parses from names between commas or spaces, among which `default` and `all` stand for several.
///
/// ```
/// use eqsat::math::{RuleGroup, RuleGroups};
///
/// assert_eq!("default,fused".parse::<RuleGroups>()?, RuleGroups::default().with(RuleGroup::Fused));
/// # Ok::<(), eqsat::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RuleGroups(
    /// One bit for each group, by its place in [`RuleGroup::ALL`].
    u16,
);

impl RuleGroups {
    /// No group.
    pub const NONE: Self = Self(0);
    /// Every group.
    pub const ALL: Self = Self((1 << RuleGroup::ALL.len()) - 1);

    /// These groups and one more.
    #[must_use]
    pub fn with(self, group: RuleGroup) -> Self {
        Self(self.0 | 1 << group as u16)
    }

    /// These groups but one.
    #[must_use]
    pub fn without(self, group: RuleGroup) -> Self {
        Self(self.0 & !(1 << group as u16))
    }

    /// Whether a group is chosen.
    pub fn contains(self, group: RuleGroup) -> bool {
        self == self.with(group)
    }

    /// The chosen groups, in the order in which their rules run.
    pub fn iter(self) -> impl Iterator<Item = RuleGroup> {
        RuleGroup::ALL.iter().copied().filter(move |&group| self.contains(group))
    }

    /// The rules for a graph with the plain [`MathAnalysis`]. Each choice of groups is compiled once.
    pub fn rules(self) -> Result<RuleSet<Math, MathAnalysis>> {
        const CHOICES: usize = 1 << RuleGroup::ALL.len();
        static COMPILED: [OnceBox<RuleSet<Math, MathAnalysis>>; CHOICES] =
            [const { OnceBox::new() }; CHOICES];
        COMPILED[usize::from(self.0)].get_or_try_init(|| self.compile().map(Box::new)).cloned()
    }

    /// Compiles the rules for any analysis that contains the math one. Keep the result: it takes milliseconds.
    pub fn compile<A: ContainsMath>(self) -> Result<RuleSet<Math, A>> {
        let mut rules = Vec::new();
        for group in self.iter() {
            rules.extend(
                parse_rules(group.text()).map_err(|error| error.in_source(format!("{group}.rules")))?,
            );
        }
        RuleSet::new(rules)
    }
}

impl Default for RuleGroups {
    fn default() -> Self {
        Self::ALL.without(RuleGroup::Fused)
    }
}

impl FromIterator<RuleGroup> for RuleGroups {
    fn from_iter<I: IntoIterator<Item = RuleGroup>>(groups: I) -> Self {
        groups.into_iter().fold(Self::NONE, Self::with)
    }
}

impl FromStr for RuleGroups {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut names = text.split(|c: char| c == ',' || c.is_whitespace()).filter(|name| !name.is_empty());
        names.try_fold(Self::NONE, |groups, name| match name {
            "all" => Ok(Self::ALL),
            "default" => Ok(Self(groups.0 | Self::default().0)),
            _ => match Self::ALL.iter().find(|group| group.name() == name) {
                Some(group) => Ok(groups.with(group)),
                None => {
                    let message = format!(
                        "no rule group is named `{}`; choose from {},default,all",
                        excerpt(name),
                        Self::ALL
                    );
                    Err(Error::new(ErrorKind::InvalidArgument, message))
                }
            },
        })
    }
}

impl fmt::Display for RuleGroup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Display for RuleGroups {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.iter().map(RuleGroup::name).collect::<Vec<_>>().join(","))
    }
}
