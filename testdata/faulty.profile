profile backup /usr/bin/backup {
  /srv/** r,
  /srv/www/index.html r,
  /etc/shadow r,
  deny /etc/shadow* r,
  /usr/bin/gzip Px -> compress,
  owner /tmp/** w,
  /tmp/*.so m,
}
