# web.profile after a careless edit, for the manual.
abi <kernel>,

profile web /usr/sbin/httpd {
  capability net_bind_service setuid,
  network inet stream,
  network inet6 stream,
  signal send set=(term, kill) peer=web//images,
  set rlimit nofile <= 4096,

  /usr/sbin/httpd mr,
  /{,usr/}lib/**.so* mr,
  /etc/{passwd,shadow} r,
  /etc/httpd/** r,
  deny /etc/httpd/keys/** rw,
  /srv/www/** r,
  /srv/www/cache/** rw,
  audit /var/log/httpd/*.log a,
  /usr/bin/convert CUx -> images,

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
