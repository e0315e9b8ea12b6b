//! Looking for wrong rules.

use std::ffi::c_char;

use super::error::{eqsat_error, eqsat_status};
use super::guard::guard;
use super::pointers::{Buffer, Output, put};
use super::rule_list::{eqsat_rules, rule_list};
use super::settings::{eqsat_options, settings};
use crate::verify::{Finding, RuleCheck, check_rules};

/// Evaluates both sides of each rule where its guard holds, and counts the rules that are certainly `wrong`. The
/// optional `lines` has a line for each rule, with tabs between its finding, its name and the details. A finding is
/// "wrong", "warning", "unchecked", "sampled" or "exhausted". Of the options it reads the interrupt.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_rules_check(
    rules: *const eqsat_rules,
    options: *const eqsat_options,
    lines: *mut *mut c_char,
    wrong: *mut usize,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let checks = check_rules(&rule_list(rules)?.without_callbacks()?, &settings(options)?.options)?;
        if let Some(output) = Output::optional(lines) {
            let line = |RuleCheck { rule, finding, detail, .. }: &RuleCheck| {
                [finding.name(), rule, detail].map(|field| field.replace(char::is_control, " ")).join("\t")
            };
            output.give_buffer(Buffer::lines(checks.iter().map(line))?);
        }
        put(wrong, checks.iter().filter(|check| check.finding == Finding::Wrong).count());
        Ok(())
    })
}
