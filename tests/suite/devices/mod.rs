//! The Devices document.

mod agent_profile;
mod conversion;
mod device_file;
mod findings;
mod fix_command;
mod fix_promises;
mod fixes;
mod probe;
