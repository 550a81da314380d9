//! The assembler's symbol table: labels, equates, and the externals that a linker would have supplied.

use std::collections::HashMap;

use super::blitter;
use crate::base::error::quoted;

/// The address given to the first undefined symbol. Each further one gets the next.
pub(crate) const FIRST_EXTERNAL_ADDRESS: u32 = 0xE000_0000;

/// Where a symbol is visible. A local label, whose name begins with a dot, is visible between two ordinary labels.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Scope {
    Global,
    /// After this many ordinary labels.
    Local(usize),
}

#[derive(Default)]
pub(super) struct SymbolTable {
    values: HashMap<(Scope, String), i64>,
    ordinary_labels: usize,
    /// The symbols that were used but not defined, in the order of their addresses.
    pub externals: Vec<String>,
}

impl SymbolTable {
    /// The scope of the local labels at the current line.
    pub fn local_scope(&self) -> Scope {
        Scope::Local(self.ordinary_labels)
    }

    /// Defines a label. An ordinary one opens a new scope for local labels.
    pub fn define_label(&mut self, name: &str, address: u32) -> Result<(), String> {
        if !is_local(name) {
            self.ordinary_labels += 1;
        }
        self.define(name, address.into())
    }

    /// Defines a symbol, which must be new.
    pub fn define(&mut self, name: &str, value: i64) -> Result<(), String> {
        let scope = if is_local(name) { self.local_scope() } else { Scope::Global };
        let was_defined = self.values.insert((scope, name.to_owned()), value).is_some();
        // 3DSCONV repeats a bitmap, label and all, for each material that shows it.
        if was_defined && !name.ends_with("_bitmap") {
            return Err(format!("{} is defined twice", quoted(name)));
        }
        Ok(())
    }

    /// The value of a symbol as seen from `local_scope`. An undefined one becomes an external, unless it is local.
    pub fn resolve(&mut self, name: &str, local_scope: Scope) -> Option<i64> {
        if is_local(name) {
            return self.values.get(&(local_scope, name.to_owned())).copied();
        }
        let key = (Scope::Global, name.to_owned());
        if let Some(&value) = self.values.get(&key) {
            return Some(value);
        }
        if let Some(flag) = blitter::flag_named(name) {
            return Some(flag.into());
        }
        let address = i64::from(FIRST_EXTERNAL_ADDRESS) + self.externals.len() as i64;
        self.externals.push(name.to_owned());
        self.values.insert(key, address);
        Some(address)
    }
}

fn is_local(name: &str) -> bool {
    name.starts_with('.')
}
