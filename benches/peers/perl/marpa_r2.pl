# Drives Marpa::R2's scanless interface, by the protocol of ../../src/driver.rs.

use v5.36;
use Marpa::R2;
use List::Util qw(max min);
use Time::HiRes qw(clock_gettime CLOCK_MONOTONIC);

use constant { REJECTED => 3, WARM_TIME => 100e6 };

sub now () { clock_gettime(CLOCK_MONOTONIC) * 1e9 }

sub slurp ($path) {
    open my $file, '<:encoding(UTF-8)', $path or return;
    local $/;
    return scalar <$file>;
}

# A measure of resident memory less the pages of code, or 0 if the system does not tell.
sub data_bytes ($measure) {
    my %kibibytes = (slurp('/proc/self/status') // '') =~ /^(\w+):\s+(\d+) kB/mg;
    return (($kibibytes{$measure} // 0) - ($kibibytes{RssFile} // 0)) * 1024;
}

# Swaps the grammar's semantics for a built-in action, so that a tree is made without calling Perl.
# Pauses go too, since they wait for a host to read the lexeme.
sub with_plain_tree ($slif) {
    $slif =~ s/\b(?:action|bless|pause|event)\s*=>\s*(?:\[[^\]]*\]|<[^>]*>|'[^']*'|[\w:]+)//g;
    $slif =~ s/:default\s*::=//g;
    return ":default ::= action => [length,values]\n$slif";
}

sub parse ($grammar, $text) {
    my $recognizer = Marpa::R2::Scanless::R->new({ grammar => $grammar, too_many_earley_items => 0 });
    my $tree = eval {
        my $position = $recognizer->read($text);
        $position = $recognizer->resume while $position < length $$text;    # Events pause it.
        $recognizer->value;
    };
    return ($$tree, rule_nodes($$tree)) if $tree;    # Counting is the walk.
    warn $@ || "no parse\n";
    exit REJECTED;
}

sub rule_nodes (@pending) {
    my $count = 0;
    while (@pending) {
        my $node = pop @pending;
        next unless ref $node;
        my ($length, @children) = @$node;
        $count++ if $length;
        push @pending, @children;
    }
    return $count;
}

my ($phase, undef, @paths) = @ARGV;
my ($slif, $text) = map { slurp($_) // die "$_: $!\n" } @paths;
$slif = with_plain_tree($slif);

my $start = now();
my $grammar = Marpa::R2::Scanless::G->new({ source => \$slif });
my $load_time = now() - $start;

if (open my $file, '>', '/proc/self/clear_refs') { print {$file} 5 }    # Forgets the peak so far.
my $resident = data_bytes('VmRSS');
$start = now();
my ($tree, $nodes) = parse($grammar, \$text);

if ($phase eq 'cold') {
    say 'cold ', now() - $start;
    say "load $load_time";
    say 'peak ', max(0, data_bytes('VmHWM') - $resident) if $resident;
} else {
    my ($warm_start, @times) = now();
    while (!@times || now() - $warm_start < WARM_TIME) {
        $start = now();
        undef $tree;
        ($tree, $nodes) = parse($grammar, \$text);
        push @times, now() - $start;
    }
    say 'warm ', min @times;
}
say "nodes $nodes";
