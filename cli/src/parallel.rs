//! Works on several inputs at once, and prints the results as if they had been worked on in turn.
//!
//! Each input has a channel for what is printed about it. The main thread empties these channels in the order of
//! the inputs. A worker whose channel is full waits for its turn, so memory is bounded by the number of jobs.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, BufWriter, Write};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Mutex, PoisonError};
use std::thread;

use crate::messages::print_message;

/// The number of inputs that may be begun for each job, counted from the one that is being printed.
const INPUTS_AHEAD: usize = 16;

/// The size of the pieces in which an input's output is passed on, and how many of them may wait.
const PIECE_BYTES: usize = 16 << 10;
const MOST_WAITING_PIECES: usize = 32;

/// A worker gets the stack that a main thread usually has, since reading recurses into nested elements.
const STACK_BYTES: usize = 8 << 20;

/// A piece of what is printed about one input.
enum Printed {
    Output(Vec<u8>),
    Message(String),
}

/// An input for a worker, with the channels for what it prints and for its result.
struct Task<'a, T, R> {
    input: &'a T,
    printed: SyncSender<Printed>,
    result: SyncSender<R>,
}

/// The other ends of a task's channels.
struct Pending<R> {
    printed: Receiver<Printed>,
    result: Receiver<R>,
}

thread_local! {
    /// The channel of the input that this thread is working on, if it is a worker.
    static CURRENT_CHANNEL: RefCell<Option<SyncSender<Printed>>> = const { RefCell::new(None) };
}

/// On a worker's thread, queues a message for standard error until its input has its turn. On any other thread,
/// returns the message.
pub fn defer_message(message: String) -> Option<String> {
    CURRENT_CHANNEL.with_borrow(|channel| match channel {
        Some(channel) => {
            // The channel is closed only if the command is ending early.
            channel.send(Printed::Message(message)).unwrap_or_default();
            None
        }
        None => Some(message),
    })
}

/// The standard output of a worker.
struct Output(SyncSender<Printed>);

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.0.send(Printed::Output(bytes.to_vec())) {
            Ok(()) => Ok(bytes.len()),
            Err(_) => Err(io::ErrorKind::BrokenPipe.into()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Calls `work` for each input, on up to `jobs` threads. In the order of the inputs, what it has printed goes to
/// `out` and to standard error, and its result goes to `collect`.
///
/// If `out` fails, `collect` still gets the result of the input that was being printed, but no later one. The
/// writer that `work` is given fails only after that.
pub fn in_order<T: Sync, R: Send>(
    inputs: &[T],
    jobs: usize,
    out: &mut dyn Write,
    work: impl Fn(&T, &mut dyn Write) -> R + Sync,
    mut collect: impl FnMut(R),
) -> io::Result<()> {
    let jobs = jobs.min(inputs.len());
    let (queue, tasks) = mpsc::channel::<Task<'_, T, R>>();
    let tasks = Mutex::new(tasks);
    let next_task = || {
        tasks
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .recv()
            .ok()
    };
    thread::scope(|scope| {
        for _ in 0..jobs {
            thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, || {
                    std::iter::from_fn(next_task).for_each(|task| task.run(&work))
                })
                .expect("the system can start a thread");
        }

        let mut to_begin = inputs.iter().map(|input| Task::begin(input, &queue));
        let mut window: VecDeque<Pending<R>> =
            to_begin.by_ref().take(jobs * INPUTS_AHEAD).collect();
        let mut outcome: io::Result<()> = Ok(());
        while outcome.is_ok()
            && let Some(pending) = window.pop_front()
        {
            for printed in pending.printed {
                outcome = outcome.and_then(|()| printed.print(out));
            }
            // The next input may take long, and this one's output should not wait for it.
            outcome = outcome.and_then(|()| out.flush());
            // A result is missing only if the worker has panicked, which the scope then passes on.
            let Ok(result) = pending.result.recv() else {
                break;
            };
            collect(result);
            window.extend(to_begin.next());
        }

        // The tasks that no worker has taken yet are cancelled.
        drop(queue);
        std::iter::from_fn(next_task).for_each(drop);
        outcome
    })
}

impl<'a, T, R> Task<'a, T, R> {
    fn begin(input: &'a T, queue: &mpsc::Sender<Self>) -> Pending<R> {
        let (send_printed, printed) = mpsc::sync_channel(MOST_WAITING_PIECES);
        let (send_result, result) = mpsc::sync_channel(1);
        let task = Self {
            input,
            printed: send_printed,
            result: send_result,
        };
        queue
            .send(task)
            .expect("the queue is read until it is dropped");
        Pending { printed, result }
    }

    fn run(self, work: impl Fn(&T, &mut dyn Write) -> R) {
        CURRENT_CHANNEL.set(Some(self.printed.clone()));
        let mut out = BufWriter::with_capacity(PIECE_BYTES, Output(self.printed));
        let result = work(self.input, &mut out);
        // Sending fails only if the command is ending early, and then nobody needs the rest.
        out.flush().unwrap_or_default();
        self.result.send(result).unwrap_or_default();
        CURRENT_CHANNEL.set(None);
    }
}

impl Printed {
    fn print(self, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Output(bytes) => out.write_all(&bytes),
            Self::Message(message) => {
                // On a terminal, a message must come after the output that was printed before it.
                let flushed = out.flush();
                print_message(message);
                flushed
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    #[test]
    fn inputs_are_worked_on_together_and_printed_in_order() {
        // No input gets past the barrier unless three are being worked on at once.
        let barrier = Barrier::new(3);
        let mut out = Vec::new();
        let mut results = Vec::new();
        let work = |input: &u8, out: &mut dyn Write| {
            barrier.wait();
            write!(out, "{input} ").unwrap();
            input * 2
        };
        in_order(&[1, 2, 3, 4, 5, 6], 3, &mut out, work, |result| {
            results.push(result)
        })
        .unwrap();
        assert_eq!(out, b"1 2 3 4 5 6 ");
        assert_eq!(results, [2, 4, 6, 8, 10, 12]);
    }

    #[test]
    fn a_failure_of_the_output_keeps_the_result_of_its_input_and_ends_the_work() {
        let begun = AtomicUsize::new(0);
        let work = |input: &usize, out: &mut dyn Write| {
            begun.fetch_add(1, Ordering::SeqCst);
            // This is more than a channel holds, so the later inputs are waiting when the output fails.
            let written =
                (0..MOST_WAITING_PIECES * 2).try_for_each(|_| out.write_all(&[0; PIECE_BYTES]));
            (*input, written.is_ok())
        };
        let inputs: Vec<usize> = (0..1000).collect();
        let mut results = Vec::new();
        let mut full: &mut [u8] = &mut [];
        assert!(in_order(&inputs, 2, &mut full, work, |result| results.push(result)).is_err());
        assert_eq!(results, [(0, true)]);
        assert!(begun.into_inner() <= 2 * INPUTS_AHEAD + 1);
    }

    #[test]
    #[should_panic(expected = "a scoped thread panicked")]
    fn a_panic_of_a_worker_is_passed_on() {
        in_order(
            &[0; 100],
            2,
            &mut io::sink(),
            |_, _| panic!("a fault"),
            |()| {},
        )
        .unwrap();
    }
}
