//! Accepts the connections of agents.

use std::io;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;
use std::time::Duration;

/// The greatest number of agents at one time. Each takes two threads.
pub const MOST_AGENTS: usize = 64;

/// The pause after a failure to accept, such as a lack of file descriptors.
const PAUSE: Duration = Duration::from_millis(100);

/// Listens on a thread until it is dropped.
pub struct Listener {
    pub address: SocketAddr,
    is_over: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Listener {
    pub fn start(
        address: SocketAddr,
        mut serve: impl FnMut(TcpStream) + Send + 'static,
    ) -> io::Result<Self> {
        let listener = TcpListener::bind(address).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot listen on {address}: {error}"))
        })?;
        let address = listener.local_addr()?;
        let is_over = Arc::new(AtomicBool::new(false));
        let for_thread = Arc::clone(&is_over);
        let thread = std::thread::Builder::new().spawn(move || {
            for stream in listener
                .incoming()
                .take_while(|_| !for_thread.load(Ordering::SeqCst))
            {
                match stream {
                    Ok(stream) => serve(stream),
                    Err(_) => std::thread::sleep(PAUSE),
                }
            }
        })?;
        Ok(Self {
            address,
            is_over,
            thread: Some(thread),
        })
    }
}

impl Drop for Listener {
    /// Frees the port. The thread notices the end only when a connection wakes it.
    fn drop(&mut self) {
        self.is_over.store(true, Ordering::SeqCst);
        let mut address = self.address;
        if address.ip().is_unspecified() {
            address.set_ip(if address.is_ipv4() {
                Ipv4Addr::LOCALHOST.into()
            } else {
                Ipv6Addr::LOCALHOST.into()
            });
        }
        if TcpStream::connect_timeout(&address, Duration::from_secs(1)).is_ok()
            && let Some(thread) = self.thread.take()
        {
            thread.join().ok();
        }
    }
}
