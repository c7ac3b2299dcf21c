//! Connections, bodies and links.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;

use crate::harness::Database;
use crate::samples::{create_west, quick_job};

/// The status line and headers of the next reply, in lower case. Its body is passed over.
fn head(connection: &TcpStream) -> String {
    let mut reader = BufReader::new(connection);
    let lines = reader.by_ref().lines().map(Result::unwrap).take_while(|line| !line.is_empty());
    let head = lines.collect::<Vec<_>>().join("\n").to_lowercase();
    let length = head.lines().find_map(|line| line.strip_prefix("content-length: ")).unwrap().parse().unwrap();
    reader.read_exact(&mut vec![0; length]).unwrap();
    head
}

#[test]
fn a_refusal_before_the_body_says_that_the_connection_closes_and_lets_the_client_finish() {
    let database = Database::sqlite();
    let server = database.serve(&["--workers", "0"]);
    let send = |target: &str, headers: &str, length: usize| {
        let mut connection = TcpStream::connect(&server.url["http://".len()..]).unwrap();
        write!(connection, "POST {target} HTTP/1.1\r\nHost: localhost\r\n{headers}Content-Length: {length}\r\n\r\n")
            .unwrap();
        connection
    };
    let body = vec![b' '; 20 << 20];
    let refusals = [
        ("/v1/jobs", "", "413"),
        ("/v1/jobs?wiat=5", "", "400"),
        ("/v1/jobs", "Origin: https://other.example\r\n", "403"),
        ("/v1/jobs", "Content-Type: multipart/form-data\r\n", "415"),
        ("/v2", "", "404"),
    ];
    for (target, headers, status) in refusals {
        let mut connection = send(target, headers, body.len());
        let head = head(&connection);
        assert!(head.starts_with(&format!("http/1.1 {status}")) && head.contains("connection: close"), "{head}");
        connection.write_all(&body).unwrap();
    }
    assert!(head(&send("/v1/jobs", "Expect: 100-continue\r\n", body.len())).starts_with("http/1.1 413"));

    let mut connection = send("/v1/jobs", "", 1);
    connection.write_all(b"{").unwrap();
    assert!(!head(&connection).contains("connection: close"));
    connection.write_all(b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n").unwrap();
    assert!(head(&connection).starts_with("http/1.1 200"));
}

#[test]
fn a_compressed_body_is_refused_as_that() {
    let database = Database::sqlite();
    let server = database.serve(&["--workers", "0"]);
    create_west(&server, 1);
    let gzip = include_bytes!("released/b45b7c8/sqlite-replies.json.gz");
    for path in ["/v1/jobs", "/v1/portfolios/west/import"] {
        server.send("POST", path, &[("content-encoding", "gzip")], gzip).problem(415, "compressed");
        server.send("POST", path, &[], gzip).problem(415, "compressed");
        server.send("POST", path, &[("content-encoding", "deflate")], &gzip[10..]).problem(415, "compressed");
    }
    server.send("POST", "/v1/jobs", &[("content-encoding", "utf-8")], quick_job(10.0).to_string().as_bytes()).json(202);
}

#[test]
fn a_page_of_csv_links_to_the_next() {
    let database = Database::sqlite();
    let server = database.serve(&["--workers", "0"]);
    create_west(&server, 15);
    let whole = "/v1/portfolios/west/ranking?route=R1&format=csv";
    let rows = |text: &str| text.lines().skip(1).map(str::to_owned).collect::<Vec<_>>();
    let (mut pages, mut next) = (Vec::new(), Some(format!("{whole}&limit=2")));
    while let Some(path) = next {
        let page = server.get(&path);
        pages.push(rows(&page.text));
        next = page.header("link").strip_suffix(">; rel=\"next\"").map(|link| link[1..].to_owned());
    }
    assert_eq!((pages.len(), pages.concat()), (3, rows(&server.get(whole).text)));
}
