//! Clients of each release's Rust API. They name every item with its signature, so the test is that they compile.
//!
//! The macros turn a declaration into code that uses it. Generics and `where` clauses stand in square brackets.
#![allow(dead_code, deprecated, clippy::all)]

use std::panic::{RefUnwindSafe, UnwindSafe};

/// Has every auto trait, so that a type which holds it shows its own.
trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

fn is<T>(_: T) {}

/// Calls each free function from one that has its released signature.
macro_rules! functions {
    ($(
        fn $($path:ident)::+ $([$($generic:tt)*])? ($($argument:ident: $type:ty),*) $(-> $output:ty)?
        $(where [$($bound:tt)*])?;
    )*) => {$(
        const _: () = {
            fn call<$($($generic)*)?>($($argument: $type),*) $(-> $output)? where $($($bound)*)? {
                $($path)::+($($argument),*)
            }
        };
    )*};
}

/// Likewise for the methods of a type.
macro_rules! methods {
    ($(for [$($outer:tt)*])? impl $owner:ty $(where [$($outer_bound:tt)*])? {$(
        fn $name:ident $([$($generic:tt)*])? ($($argument:ident: $type:ty),*) $(-> $output:ty)?
        $(where [$($bound:tt)*])?;
    )*}) => {
        const _: () = {
            struct Caller<T>(T);
            impl<$($($outer)*)?> Caller<$owner> where $($($outer_bound)*)? {$(
                fn $name<$($($generic)*)?>($($argument: $type),*) $(-> $output)? where $($($bound)*)? {
                    <$owner>::$name($($argument),*)
                }
            )*}
        };
    };
}

/// Requires each type to implement its traits.
macro_rules! traits {
    ($($(for [$($generic:tt)*])? type $type:ty: [$($trait:tt)*] $(where [$($bound:tt)*])?;)*) => {$(
        const _: () = {
            fn implements<$($($generic)*)?>(value: $type) -> impl $($trait)* where $($($bound)*)? {
                value
            }
        };
    )*};
}

/// Names the variants of an enum that may gain more.
macro_rules! variants {
    ($enum:ident: $($variant:ident),*) => {
        const _: &[$enum] = &[$($enum::$variant),*];
    };
}

// These files never change, not even for a later rustfmt.
#[rustfmt::skip]
#[path = "0.1.0/rust"]
mod first_release {
    mod export;
    mod extract;
    mod implementations;
    mod math;
    mod paths;
    mod proof;
    mod root;
    mod run;
    mod term;
}

#[rustfmt::skip]
#[path = "0.1.0-second/rust"]
mod second_release {
    mod export;
    mod extract;
    mod implementations;
    mod math;
    mod paths;
    mod proof;
    mod root;
    mod term;
}
