//! The programs `mtconnect` and `mtconnect-assets`, on files. `client/` tests them against agents.

mod all_documents;
mod gate;
mod item_by_item;
mod jobs;
mod scripts;
mod summary;
mod tool_list;
mod untidy_documents;
