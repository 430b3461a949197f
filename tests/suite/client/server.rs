//! An HTTP server on loopback, which ends when it is dropped.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::manners::Manner;
use super::model::{Answer, Model};

/// No connection of a test lasts longer.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub const STREAM_TYPE: &str = "multipart/mixed;boundary=edge";

#[derive(Debug, Clone, Default)]
pub struct Received {
    pub method: String,
    pub target: String,
    pub head: String,
    pub body: String,
}

impl Received {
    pub fn read(input: &mut impl Read) -> io::Result<Self> {
        let mut input = BufReader::new(input);
        let mut head = String::new();
        while !head.ends_with("\r\n\r\n") {
            if input.read_line(&mut head)? == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
        }
        let lower = head.to_lowercase();
        let length = lower
            .lines()
            .find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
        let mut body = String::new();
        input.take(length.unwrap_or(0)).read_to_string(&mut body)?;
        let mut words = head.split(' ').map(str::to_owned);
        Ok(Self {
            method: words.next().unwrap(),
            target: words.next().unwrap(),
            head,
            body,
        })
    }
}

pub struct Server {
    pub url: String,
    received: Arc<Mutex<Vec<Received>>>,
    is_over: Arc<AtomicBool>,
}

impl Server {
    /// Hands each connection to `serve`, on a thread of its own.
    pub fn raw(serve: impl Fn(TcpStream) -> io::Result<()> + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self {
            url: format!("http://{}", listener.local_addr().unwrap()),
            received: Arc::default(),
            is_over: Arc::default(),
        };
        let is_over = server.is_over.clone();
        let serve = Arc::new(serve);
        std::thread::spawn(move || {
            for stream in listener
                .incoming()
                .flatten()
                .take_while(|_| !is_over.load(Ordering::SeqCst))
            {
                stream.set_nodelay(true).ok();
                stream.set_read_timeout(Some(PATIENCE)).ok();
                stream.set_write_timeout(Some(PATIENCE)).ok();
                let serve = serve.clone();
                std::thread::spawn(move || serve(stream));
            }
        });
        server
    }

    pub fn new(
        answer: impl Fn(&Received, &mut TcpStream) -> io::Result<()> + Send + Sync + 'static,
    ) -> Self {
        let received: Arc<Mutex<Vec<Received>>> = Arc::default();
        let log = received.clone();
        let mut server = Self::raw(move |mut stream| {
            let request = Received::read(&mut stream)?;
            log.lock().unwrap().push(request.clone());
            answer(&request, &mut stream)
        });
        server.received = received;
        server
    }

    /// Serves the model, which the test goes on changing.
    pub fn of(model: Model) -> (Self, Arc<Mutex<Model>>) {
        let model = Arc::new(Mutex::new(model));
        let shared = model.clone();
        let server = Self::new(move |request, out| {
            let mut model = shared.lock().unwrap();
            let mut stream = match model.answer(&request.method, &request.target, &request.body) {
                Answer::Whole(status, document) => {
                    let body = model.body(&document);
                    let head = format!(
                        "HTTP/1.1 {status} Reply\r\nContent-Type: {}\r\nContent-Length: {}\r\n\r\n",
                        model.content_type(),
                        body.len()
                    );
                    return out.write_all(&[head.as_bytes(), &body].concat());
                }
                Answer::Stream(stream) => stream,
            };
            write!(
                out,
                "HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Type: {}\r\n\r\n",
                model.stream_type()
            )?;
            let is_silent = model.has(Manner::SilentStreams);
            drop(model);
            if is_silent {
                return fall_silent(out);
            }
            let start = Instant::now();
            while start.elapsed() < PATIENCE {
                let Some(part) = shared.lock().unwrap().next_part(&mut stream) else {
                    break;
                };
                out.write_all(&part)?;
                std::thread::sleep(Duration::from_millis(10));
            }
            Ok(())
        });
        (server, model)
    }

    pub fn received(&self) -> Vec<Received> {
        self.received.lock().unwrap().clone()
    }

    /// The method and the target of each request so far.
    pub fn requests(&self) -> Vec<String> {
        self.received()
            .iter()
            .map(|request| format!("{} {}", request.method, request.target))
            .collect()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.is_over.store(true, Ordering::SeqCst);
        TcpStream::connect(self.url.trim_start_matches("http://")).ok();
    }
}

pub fn whole(status: u16, body: &str) -> String {
    format!(
        "HTTP/1.1 {status} Reply\r\nContent-Type: application/xml\r\nContent-Length: {}\r\n\r\n{body}",
        body.len()
    )
}

pub fn part(document: &str) -> String {
    format!(
        "--edge\r\nContent-Type: application/xml\r\nContent-Length: {}\r\n\r\n{document}\r\n",
        document.len()
    )
}

/// Says nothing more until the client hangs up.
pub fn fall_silent(stream: &mut TcpStream) -> io::Result<()> {
    stream.read(&mut [0]).map(drop)
}
