//! Hostile input and scarce memory: the fuzz drivers on seeded inputs, and C clients under caps.

#[cfg(target_os = "linux")]
mod clients;
mod mutations;
mod parsers;
mod saturation;
