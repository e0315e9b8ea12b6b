//! Building a list of rules.

use std::ffi::c_char;

use eqsat_engine::{Result, export};

use super::error::{Outcome, eqsat_error, eqsat_status};
use super::graph::Hosted;
use super::guard::guard;
use super::handle::{borrow, free};
use super::pointers::{Buffer, Output, put, read_optional_text, read_path, read_text};
use super::rule_list::eqsat_rules;
use crate::theory::Rules;

pub(super) unsafe fn append(
    rules: *mut eqsat_rules,
    add: impl FnOnce(&mut Rules<Hosted>) -> Result<&mut Rules<Hosted>>,
) -> Outcome {
    Ok(borrow(rules)?.0.update(|list| add(list).map(drop))?)
}

/// Makes an empty list of rules. A call that fails to add to it adds nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_rules_new(
    rules: *mut *mut eqsat_rules,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        Output::required(rules, "rules")?.give(eqsat_rules::default());
        Ok(())
    })
}

/// Adds one rule from the patterns of its sides. `guard_text`, such as "(!= ?a 0)", may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_rules_add(
    rules: *mut eqsat_rules,
    name: *const c_char,
    left: *const c_char,
    right: *const c_char,
    guard_text: *const c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let (name, left, right) =
            (read_text(name, "name")?, read_text(left, "left")?, read_text(right, "right")?);
        let guard = read_optional_text(guard_text, "guard_text")?;
        append(rules, |list| list.add_rule(name, left, right, guard))
    })
}

/// Adds the rules of a text in the format of rule files: `name: LEFT => RIGHT if GUARD`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_rules_add_text(
    rules: *mut eqsat_rules,
    text: *const c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || append(rules, |list| list.add_text(read_text(text, "text")?)))
}

/// Adds the rules of a file, which may be UTF-8 or UTF-16.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_rules_add_file(
    rules: *mut eqsat_rules,
    path: *const c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let path = read_path(path)?;
        let text = export::read_text(path)?;
        append(rules, |list| list.add_named_text(&path.display().to_string(), &text))
    })
}

/// Adds groups of built-in rules, named between commas, as in "arithmetic,powers" or "default,fused". The error for
/// an unknown name lists them all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_rules_add_builtin(
    rules: *mut eqsat_rules,
    groups: *const c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || append(rules, |list| Ok(list.add_groups(read_text(groups, "groups")?.parse()?))))
}

/// The number of rules, of which `<=>` gives two. This compiles them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_rules_count(
    rules: *const eqsat_rules,
    count: *mut usize,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        put(count, borrow(rules)?.0.current().compiled()?.rules().len());
        Ok(())
    })
}

/// A line for each thing in the rules that loads, but can never work as it was likely meant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_rules_warnings(
    rules: *const eqsat_rules,
    lines: *mut *mut c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let (output, warnings) = (Output::required(lines, "lines")?, borrow(rules)?.0.current().warnings());
        output.give_buffer(Buffer::lines(warnings.iter().map(ToString::to_string))?);
        Ok(())
    })
}

/// Frees a list of rules.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_rules_free(rules: *mut eqsat_rules) {
    free(rules);
}
