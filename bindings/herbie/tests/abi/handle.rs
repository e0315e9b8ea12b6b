//! A safe handle over the ABI.

use std::ffi::{CStr, CString, c_char};
use std::path::PathBuf;
use std::ptr::null_mut;

use egg_math::*;

pub const NO_LIMIT: u32 = u32::MAX;

pub type RuleText<'a> = [&'a str; 3];

pub struct Handle(pub *mut Graph);

unsafe impl Send for Handle {}

impl Drop for Handle {
    fn drop(&mut self) {
        unsafe { egraph_destroy(self.0) }
    }
}

pub fn c(text: &str) -> CString {
    CString::new(text).unwrap()
}

/// Copies and frees a string that the library returned.
pub fn take(string: *mut c_char) -> Option<String> {
    let text = (!string.is_null()).then(|| unsafe { CStr::from_ptr(string) }.to_str().unwrap().to_owned());
    assert!(text.as_ref().is_none_or(|text| unsafe { string_length(string) } as usize == text.len()));
    unsafe { destroy_string(string) };
    text
}

/// The shared library, which Cargo builds beside the test program.
pub fn library_path() -> PathBuf {
    use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
    std::env::current_exe().unwrap().with_file_name(format!("{DLL_PREFIX}egg_math{DLL_SUFFIX}"))
}

impl Handle {
    pub fn new() -> Self {
        Self(egraph_create())
    }

    /// A graph with one root.
    pub fn of(expr: &str) -> (Self, u32) {
        let graph = Self::new();
        let root = graph.add_expr(expr);
        (graph, root)
    }

    pub fn copy(&self) -> Self {
        Self(unsafe { egraph_copy(self.0) })
    }

    pub fn add(&self, op: &str, children: &[u32]) -> u32 {
        unsafe { egraph_add_node(self.0, c(op).as_ptr(), children.as_ptr(), children.len() as u32) }
    }

    pub fn add_expr(&self, expr: &str) -> u32 {
        unsafe { egraph_add_expr(self.0, c(expr).as_ptr()) }
    }

    pub fn run_raw(&self, rules: &[*const Rule], limits: (u32, u32), simple: bool) -> Vec<Iteration> {
        let (mut count, mut allocation) = (0, null_mut());
        unsafe {
            let (rules, length) = (rules.as_ptr(), rules.len() as u32);
            let first = egraph_run(
                self.0,
                rules,
                length,
                &mut count,
                &mut allocation,
                limits.0,
                limits.1,
                simple.into(),
            );
            let iterations = std::slice::from_raw_parts(first, count as usize).to_vec();
            destroy_egraphiters(allocation);
            iterations
        }
    }

    /// Runs with limits on iterations and nodes.
    pub fn run_with(&self, rules: &[RuleText<'_>], limits: (u32, u32), simple: bool) -> Vec<Iteration> {
        let texts: Vec<[CString; 3]> = rules.iter().map(|rule| rule.map(c)).collect();
        let rule = |[name, left, right]: &[CString; 3]| Rule {
            name: name.as_ptr(),
            left: left.as_ptr(),
            right: right.as_ptr(),
        };
        let rules: Vec<Rule> = texts.iter().map(rule).collect();
        self.run_raw(&rules.iter().map(std::ptr::from_ref).collect::<Vec<_>>(), limits, simple)
    }

    pub fn run(&self, rules: &[RuleText<'_>]) -> Vec<Iteration> {
        self.run_with(rules, (NO_LIMIT, NO_LIMIT), false)
    }

    pub fn stop_reason(&self) -> u32 {
        unsafe { egraph_get_stop_reason(self.0) }
    }

    pub fn find(&self, id: u32) -> u32 {
        unsafe { egraph_find(self.0, id) }
    }

    pub fn cost(&self, root: u32, iteration: u32) -> u32 {
        unsafe { egraph_get_cost(self.0, root, iteration) }
    }

    pub fn simplest(&self, root: u32, iteration: u32) -> Option<String> {
        take(unsafe { egraph_get_simplest(self.0, root, iteration) })
    }

    pub fn times_applied(&self, name: &str) -> u32 {
        unsafe { egraph_get_times_applied(self.0, c(name).as_ptr()) }
    }

    pub fn serialize(&self) -> String {
        take(unsafe { egraph_serialize(self.0) }).unwrap()
    }

    pub fn proof(&self, from: &str, to: &str) -> Option<String> {
        take(unsafe { egraph_get_proof(self.0, c(from).as_ptr(), c(to).as_ptr()) })
    }

    /// The operator and the children of each node of a class.
    pub fn nodes(&self, class: u32) -> Vec<(String, Vec<u32>)> {
        let node = |index| unsafe {
            let mut children = vec![0; egraph_enode_size(self.0, class, index) as usize];
            (take(egraph_get_node(self.0, class, index, children.as_mut_ptr())).unwrap(), children)
        };
        (0..unsafe { egraph_eclass_size(self.0, class) }).map(node).collect()
    }
}
