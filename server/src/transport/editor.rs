//! Notices the end of the editor's process.
//!
//! An editor that crashes usually closes our input, but not if a child of its own still holds it.

use std::time::Duration;

use rustix::io::Errno;
use rustix::process::{Pid, getppid, test_kill_process};
use tower_lsp::jsonrpc::Request;

const INTERVAL: Duration = Duration::from_secs(1);

/// The `processId` of an `initialize`.
pub fn named_in(call: &Request) -> Option<Pid> {
    let id = call.params()?["initializationOptions"]["processId"].as_u64()?;
    Pid::from_raw(id.try_into().ok()?)
}

pub async fn ended(editor: Pid) {
    let was_parent = getppid() == Some(editor);
    loop {
        tokio::time::sleep(INTERVAL).await;
        let is_gone = test_kill_process(editor) == Err(Errno::SRCH) || is_zombie(editor);
        if is_gone || (was_parent && getppid() != Some(editor)) {
            return;
        }
    }
}

/// A dead process keeps its id until its parent collects it. Only Linux tells.
fn is_zombie(process: Pid) -> bool {
    let status = std::fs::read_to_string(format!("/proc/{}/status", process.as_raw_nonzero()));
    // A process whose first thread alone has ended looks like one too.
    status.is_ok_and(|it| it.contains("\nState:\tZ") && it.contains("\nThreads:\t1\n"))
}
