// SPDX-License-Identifier: GPL-3.0-or-later
// Moves word z to place z * a^POWER, with places taken as elements of GF(2^M) and a as the element
// 2. That is a linear map of the place's bits, so it takes codewords to codewords.
// It is only wires.
module rm_field_permutation #(
    parameter M = 4,
    parameter Q = 1,
    parameter POWER = 1  // may be negative
) (
    input wire [(Q<<M)-1:0] in_words,
    output wire [(Q<<M)-1:0] out_words
);
    localparam N = 1 << M;
    localparam POLYNOMIAL = M == 4 ? 'h13 : M == 5 ? 'h25 : M == 6 ? 'h43 : 'h83;

    generate
        if (M < 4 || M > 7) begin : refused
            M_must_be_from_4_to_7 here ();
        end
    endgenerate

    function integer times_a(input integer element);
        times_a = element < N / 2 ? 2 * element : 2 * element ^ POLYNOMIAL;
    endfunction

    function integer power_of_a(input integer power);
        integer i;
        begin
            power_of_a = 1;
            for (i = 0; i < power; i = i + 1) power_of_a = times_a(power_of_a);
        end
    endfunction

    localparam FACTOR = power_of_a((POWER % (N - 1) + N - 1) % (N - 1));

    function integer image(input integer place);
        integer i;
        begin
            image = 0;
            for (i = M - 1; i >= 0; i = i - 1) image = times_a(image) ^ (place[i] ? FACTOR : 0);
        end
    endfunction

    genvar z;
    generate
        for (z = 0; z < N; z = z + 1) begin : word
            localparam PLACE = image(z);
            assign out_words[PLACE*Q +: Q] = in_words[z*Q +: Q];
        end
    endgenerate
endmodule
