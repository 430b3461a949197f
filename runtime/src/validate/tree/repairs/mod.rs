//! Works out how to mend the faults of a device file. It runs after all rules, since one repair may
//! depend on the whole file, as a new id does.

pub mod add;
mod data_items;
pub mod file;
mod ids;
mod lists;
mod release;
