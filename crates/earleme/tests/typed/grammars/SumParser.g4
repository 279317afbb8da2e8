parser grammar SumParser;
options { tokenVocab = SumLexer; }

file : sums+=sum (';' sums+=sum)* EOF ;
sum  : left=sum op='*' right=sum         # Binary
     | left=sum op=('+' | '-') right=sum # Binary
     | '(' sum ')'                       # Parentheses
     | NUMBER                            # Number
     ;
