//! The base protocol: a header with the length, an empty line, then that many bytes.

use std::io::{self, BufRead, Read, Write};

/// Room for the largest model that is analysed, even if every character of it is escaped.
pub const MAX_FRAME: u64 = 128 << 20;

/// Longer header lines are read in pieces, so that input without line breaks takes no memory.
const MAX_LINE: u64 = 1 << 16;

#[derive(Debug, PartialEq, Eq)]
pub enum Frame {
    Body(Vec<u8>),
    /// The body passed [`MAX_FRAME`], and was skipped.
    TooLarge,
}

/// Reads the next frame, skipping whatever stands before its header. Fails at the end of input.
pub fn read(input: &mut impl BufRead) -> io::Result<Frame> {
    let length = read_header(input)?;
    let mut rest = input.take(length);
    let frame = if length > MAX_FRAME {
        io::copy(&mut rest, &mut io::sink())?;
        Frame::TooLarge
    } else {
        let mut body = Vec::with_capacity(length as usize);
        rest.read_to_end(&mut body)?;
        Frame::Body(body)
    };
    if rest.limit() > 0 { Err(io::ErrorKind::UnexpectedEof.into()) } else { Ok(frame) }
}

pub fn write(output: &mut impl Write, body: &[u8]) -> io::Result<()> {
    write!(output, "Content-Length: {}\r\n\r\n", body.len())?;
    output.write_all(body)?;
    output.flush()
}

fn read_header(input: &mut impl BufRead) -> io::Result<u64> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(MAX_LINE).read_until(b'\n', &mut line)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // After a frame with a wrong length, the next header starts in the middle of a line.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        } else if let (Some(length), "") = (length, line.trim()) {
            return Ok(length);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn skips_a_body_that_is_too_large() {
        let header = format!("Content-Length: {}\r\n\r\n", MAX_FRAME + 1);
        let input = header.as_bytes().chain(io::repeat(b' ').take(MAX_FRAME + 1));
        let mut input = io::BufReader::new(input.chain(&b"content-length:2\n\n{}"[..]));
        assert_eq!(read(&mut input).unwrap(), Frame::TooLarge);
        assert_eq!(read(&mut input).unwrap(), Frame::Body(b"{}".to_vec()));
        assert!(read(&mut input).is_err());
    }
}
