# provider.pl PORT FILE: runs Catmandu's OAI-PMH provider on loopback, two records to a page. FILE is a JSON list of
# items, each with `id`, `datestamp`, `sets` and either `deleted` or its XML under `oai_dc` and `rich`. It is read for
# each request, so a test may rewrite it. `rich` is offered under the namespace in RICH_NAMESPACE.
use strict;
use warnings;
use Catmandu;
use Catmandu::Hits;
use Catmandu::Store::Hash;
use Dancer qw(:syntax);
use Dancer::Plugin::Catmandu::OAI;
use JSON::PP ();
no warnings 'redefine';

my ($port, $file) = @ARGV;

sub items {
    open my $in, '<:raw', $file or die "$file: $!";
    local $/;
    return map { +{ %$_, _id => $_->{id} } } @{ JSON::PP::decode_json(<$in>) };
}

# The provider searches its store in CQL. It sends only a set and a range of dates, joined by AND.
sub Catmandu::Store::Hash::Bag::search {
    my (undef, %search) = @_;
    my ($from) = $search{cql_query} =~ /datestamp >= "([^"]+)"/;
    my ($set)  = $search{cql_query} =~ /set exact "([^"]+)"/;
    my @matches = items();
    @matches = grep { $_->{datestamp} ge $from } @matches if $from;
    @matches = grep { grep { $_ eq $set } @{ $_->{sets} } } @matches if $set;
    my ($total, $start) = (scalar @matches, $search{start} // 0);
    my @page = splice @matches, $start, $search{limit};
    return Catmandu::Hits->new(total => $total, start => $start, limit => $search{limit}, hits => \@page);
}

sub metadata_format {
    my ($prefix, $namespace) = @_;
    open my $out, '>', "$prefix.tt" or die $!;
    print $out "[% $prefix %]";
    return { metadataPrefix => $prefix, template => "$prefix.tt", metadataNamespace => $namespace, schema => $namespace };
}

Catmandu->config({ store => { default => { package => 'Hash' } } });
set server => '127.0.0.1', port => $port, charset => 'UTF-8', logger => 'console', log => 'error';
oai_provider '/oai',
    store                => 'default',
    bag                  => 'data',
    limit                => 2,
    datestamp_field      => 'datestamp',
    earliestDatestamp    => '2000-01-01T00:00:00Z',
    uri_base             => "http://127.0.0.1:$port/oai",
    repositoryName       => 'Model-written surveys',
    repositoryIdentifier => 'surveys.example',
    sampleIdentifier     => 'oai:surveys.example:s0',
    delimiter            => ':',
    adminEmail           => 'admin@surveys.example',
    deletedRecord        => 'persistent',
    deleted              => sub { $_[0]{deleted} },
    set_specs_for        => sub { $_[0]{sets} },
    sets                 => [ map { +{ setSpec => $_, setName => $_, cql => qq{set exact "$_"} } } qw(even odd empty) ],
    template_options     => { INCLUDE_PATH => '.' },
    metadata_formats     => [
        metadata_format('oai_dc', 'http://www.openarchives.org/OAI/2.0/oai_dc/'),
        metadata_format('rich',   $ENV{RICH_NAMESPACE}),
    ];
dance;
