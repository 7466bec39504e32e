# A small web server, the sample that the manual uses. web.bin is this, compiled for Linux 6.12.
abi <kernel>,

profile web /usr/sbin/httpd {
  capability net_bind_service,
  network inet stream,
  network inet6 stream,
  signal send set=(term, kill) peer=web//images,
  set rlimit nofile <= 4096,

  /usr/sbin/httpd mr,
  /{,usr/}lib/**.so* mr,
  /etc/{passwd,hosts} r,
  /etc/httpd/** r,
  deny /etc/httpd/keys/** rw,
  /srv/www/** r,
  owner /srv/www/cache/** rw,
  audit /var/log/httpd/*.log a,
  /usr/bin/convert Cx -> images,

  ^upload {
    /srv/incoming/* w,
  }

  ^DEFAULT_URI {
    /srv/www/** r,
  }

  profile images {
    signal receive peer=web,
    /usr/bin/convert mr,
    /srv/incoming/* r,
    /srv/www/thumbs/*.png w,
  }
}
